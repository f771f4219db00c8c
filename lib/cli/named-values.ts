import type { Values } from '../model/model';
import { InputError } from '../support/errors';
import { parseNumber } from './command';

/** Reads the `name=value` pairs of a flag, which commas separate. `example` shows the form in an error. */
export function parseNamedValues(flag: string, texts: readonly string[], example: string): Values {
  const values = new Map<string, number>();
  for (const pair of texts.flatMap((text) => text.split(','))) {
    const match = /^([^=]+)=(.*)$/s.exec(pair);
    if (!match) {
      const comma = /^\s*\d+\s*$/.test(pair) ? ' Write decimals with a point.' : '';
      throw new InputError(`--${flag} takes name=value, as in --${flag} ${example}, not "${pair}".${comma}`);
    }
    const name = match[1].replace(/\s/g, '').replaceAll('\u2212', '-');
    if (values.has(name)) throw new InputError(`--${flag} gives ${name} twice.`);
    values.set(name, parseNumber(`${name} in --${flag}`, match[2]));
  }
  return Object.fromEntries(values);
}
