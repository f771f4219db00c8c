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

/** Reads `--define name=value`, where a value is a number, true, false or text, and a bare name is true. */
export function parseMacros(texts: readonly string[]): Record<string, boolean | number | string> {
  return Object.fromEntries(
    texts.map((text) => {
      const match = /^([A-Za-z_]\w*)(?:=(.+))?$/.exec(text);
      if (!match) throw new InputError(`--define takes name=value, as in --define countries=3, not "${text}".`);
      const [, name, value = 'true'] = match;
      if (value === 'true' || value === 'false') return [name, value === 'true'];
      return [name, Number.isFinite(Number(value)) ? Number(value) : value.replace(/^"(.*)"$/, '$1')];
    }),
  );
}
