import { type Expression, parameter } from '../../model/expression';
import type { Scanner } from '../../model/scanner';
import type { Kind, Reading } from './reading';
import { initialValue, matlabName } from './timeline';

// Dynare's vectors, such as oo_.steady_state, hold their names in the order of the declarations. MATLAB reaches an
// entry by its number, or by looking its name up.

const NAME_LISTS: Readonly<Record<string, Kind>> = { endo: 'variable', exo: 'shock', param: 'parameter' };
const VECTORS: ReadonlyMap<string, Kind> = new Map([
  ['M_.params', 'parameter'],
  ['oo_.steady_state', 'variable'],
  ['oo_.exo_steady_state', 'shock'],
]);

const NAME = String.raw`\s*['"](\w+)['"]\s*`;
const LIST = String.raw`\s*(?:cellstr\s*\(\s*M_\.(endo|exo|param)_names\s*\)|M_\.(endo|exo|param)_names)\s*`;
const LOOK_UP = new RegExp(
  String.raw`(strmatch|strcmp|ismember)\s*\((?:${NAME},${LIST}|${LIST},${NAME})(,\s*['"]exact['"]\s*)?\)`,
  'y',
);

/** Reads `strmatch('k', M_.endo_names, 'exact')`, `find(strcmp(M_.endo_names, 'k'))` and their like. */
export function readLookUp(reading: Reading, scanner: Scanner): number | undefined {
  const finds = scanner.match(/find\s*\(/y);
  const [, call, first, a, b, c, d, second, exact] = scanner.match(LOOK_UP) ?? [];
  // ismember with the name first only tells whether it is there.
  if (!call || (finds && !scanner.accept(')')) || call === (first ? 'ismember' : 'strmatch')) return undefined;
  const wanted = first ?? second;
  const names = reading.names(NAME_LISTS[a ?? b ?? c ?? d]);
  const found = names.filter((name) => (call === 'strmatch' && !exact ? name.startsWith(wanted) : name === wanted));
  return found.length === 1 ? names.indexOf(found[0]) + 1 : undefined;
}

/** Reads a number, a look-up, or a MATLAB variable that holds either. */
function readPosition(reading: Reading, scanner: Scanner): number | undefined {
  const { kind, text } = scanner.peek();
  const held = reading.timeline.assigned.get(matlabName(text));
  if (kind !== 'number' && !held) return readLookUp(reading, scanner);
  scanner.next();
  if (!held) return Number(text);
  return held.kind === 'number' ? held.value : reading.positions.get(held);
}

/** Reads the rest of `M_.params(2)` or `oo_.steady_state(where)` after `root`, and returns the name of that entry. */
export function readEntryName(reading: Reading, scanner: Scanner, root: string): string | undefined {
  const start = scanner.offset;
  const kind = VECTORS.get(`${root}.${scanner.match(/\.(\w+)\s*\(/y)?.[1]}`);
  const position = kind && readPosition(reading, scanner);
  const name = kind && position && scanner.match(/(,\s*1\s*)?\)/y) ? reading.names(kind)[position - 1] : undefined;
  if (!name) scanner.offset = start;
  return name;
}

/** The value of such an entry, or of `get_param_by_name('rho')`. */
export function readEntry(
  reading: Reading,
  scanner: Scanner,
  root: string,
  at: { readonly offset: number },
): Expression | undefined {
  const name =
    root === 'get_param_by_name'
      ? scanner.match(new RegExp(String.raw`\(${NAME}\)`, 'y'))?.[1]
      : readEntryName(reading, scanner, root);
  const kind = reading.kinds.get(name ?? '');
  if (!name || !kind) return undefined;
  if (kind === 'parameter') return parameter(name);
  if (kind === 'variable' && reading.stops.some(({ defaults }) => defaults.logs))
    return reading.unknown(at, 'oo_.steady_state, which loglinear has left in logs');
  return initialValue(name);
}
