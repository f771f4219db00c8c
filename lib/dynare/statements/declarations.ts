import { readExpression } from '../../model/parser';
import type { Token } from '../../model/scanner';
import { MODEL_KEYWORDS } from '../text/keywords';
import type { Kind, Reading, Trend } from './reading';
import { readNames, readOptions } from '../text/syntax';
import { initialName } from './timeline';

export const KINDS: ReadonlyMap<string, Kind> = new Map([
  ['var', 'variable'],
  ['varexo', 'shock'],
  ['varexo_det', 'constant'],
  ['parameters', 'parameter'],
  ['trend_var', 'trend'],
  ['log_trend_var', 'trend'],
]);

const TREND_OPTIONS = ['deflator', 'log_deflator', 'growth_factor', 'log_growth_factor'];

/** The options in `var(log, deflator = A)` and `trend_var(growth_factor = g)`. */
function readKindOptions(reading: Reading): { logged: boolean; trend?: Trend } {
  const { scanner } = reading;
  const options: { logged: boolean; trend?: Trend } = { logged: false };
  if (!scanner.accept('(')) return options;
  do {
    const option = scanner.name('an option');
    const name = option.text.toLowerCase();
    if (name === 'log') options.logged = true;
    else if (TREND_OPTIONS.includes(name)) {
      scanner.expect('=');
      options.trend = { factor: readExpression(scanner, reading.scope), additive: name.startsWith('log') };
    } else throw reading.error(option, `The option ${option.text} is not supported here.`);
  } while (scanner.accept(','));
  scanner.expect(')');
  return options;
}

/** Reads `name $latex$ (long_name = '…'), …;`, and calls `declare` for each name. */
export function readLabelledNames(reading: Reading, declare: (name: Token) => void): void {
  const { scanner } = reading;
  readNames(scanner, (name) => {
    if (MODEL_KEYWORDS.has(name.text.toLowerCase())) {
      throw reading.error(name, `"${name.text}" is a keyword. Does the declaration before it lack its ";"?`);
    }
    declare(name);
    const latex = scanner.match(/\$([^$]*)\$/y)?.[1].trim();
    const description = readOptions(scanner).get('long_name')?.value;
    if (latex || description)
      reading.labels.set(name.text, { ...(latex && { latex }), ...(description && { description }) });
  });
}

/** Reads `var`, `varexo`, `parameters` and their like. */
export function readDeclaration(reading: Reading, keyword: Token): void {
  const kind = KINDS.get(keyword.text.toLowerCase()) as Kind;
  const { logged, trend } = readKindOptions(reading);
  if (kind === 'trend' ? !trend || logged : kind !== 'variable' && (trend || logged)) {
    throw reading.error(
      keyword,
      kind === 'trend' ? 'A trend needs its growth_factor.' : `${keyword.text} takes no options.`,
    );
  }
  readLabelledNames(reading, (name) => {
    reading.declare(name, kind);
    if (logged) reading.logged.add(name.text);
    if (trend) (kind === 'trend' ? reading.trends : reading.deflators).set(name.text, trend);
  });
}

export function readPredetermined(reading: Reading): void {
  readNames(reading.scanner, (name) => {
    reading.kindOf(name, 'variable');
    reading.predetermined.add(name.text);
  });
}

/** Reads `change_type(kind) names;`, which must come before the names are used. */
export function readChangeType(reading: Reading, keyword: Token): void {
  const kind = KINDS.get([...readOptions(reading.scanner).keys()].join());
  if (!kind || kind === 'trend')
    throw reading.error(keyword, 'Write change_type(var), (varexo), (varexo_det) or (parameters).');
  readNames(reading.scanner, (name) => {
    reading.kindOf(name, 'variable', 'shock', 'constant', 'parameter');
    const valued = [name.text, initialName(name.text)].some((key) => reading.timeline.assigned.has(key));
    if (valued || reading.equations.length + reading.steadyState.length > 0) {
      throw reading.error(
        keyword,
        'change_type is supported only before its names are used. Move it up, after the declarations.',
      );
    }
    reading.undeclare(name.text);
    reading.declare(name, kind);
  });
}
