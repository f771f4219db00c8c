import { apply, type Expression, literal, ZERO } from '../../model/expression';
import type { Token } from '../../model/scanner';
import { readDatedShock, type ShockUse } from '../commands/foresight';
import { readOptionsOf } from '../commands/options';
import type { Reading } from './reading';
import { acceptKeyword, endStatement, readBlock } from '../text/syntax';
import { covarianceName } from './timeline';
import { readValue, skipSurprise } from './values';

interface Entry {
  readonly names: readonly Token[];
  readonly value: Expression;
  readonly correlation: boolean;
}

/** The covariance of two shocks as it stands. It is 0 until it is set. */
export function covarianceOf(a: string, b: string): Expression {
  return { kind: 'steady', name: covarianceName(a, b) };
}

function setCovariance(reading: Reading, name: string, value: Expression, at: Token): void {
  reading.covariances.add(name);
  reading.assign(name, value, at);
}

/** Sets every variance and covariance that has been given to `value`. */
export function resetCovariances(reading: Reading, value: Expression, at: Token): void {
  for (const name of reading.names('shock')) reading.covariances.add(covarianceName(name, name));
  for (const name of reading.covariances) reading.assign(name, value, at);
}

/** One entry of a `shocks` block, or undefined for a deterministic path. */
function readEntry(reading: Reading, use: ShockUse): Entry | undefined {
  const { scanner } = reading;
  const correlation = acceptKeyword(scanner, 'corr');
  if (!correlation && !acceptKeyword(scanner, 'var')) throw scanner.unexpected('"var", "corr" or "end"');
  const names = [scanner.name('a shock')];
  if (scanner.accept(',') || correlation) names.push(scanner.name('a second shock'));
  for (const name of names) reading.kindOf(name, 'shock', 'constant', 'variable');
  if (names.length === 2 || scanner.peek().text === '=') {
    scanner.expect('=');
    return { names, value: readValue(reading), correlation };
  }
  scanner.expect(';', `Write "var ${names[0].text}; stderr 0.01;" or "var ${names[0].text} = 0.01^2;".`);
  if (acceptKeyword(scanner, 'stderr'))
    return { names, value: apply('^', readValue(reading), literal(2)), correlation };
  if (!acceptKeyword(scanner, 'periods')) throw scanner.unexpected('"stderr" or "periods"');
  readDatedShock(reading, names[0], use);
  return undefined;
}

/** Reads a `shocks` or `mshocks` block. As in Dynare, a correlation applies to the variances at the end of its own block. */
export function readShocks(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  const options = readOptionsOf(reading, 'shocks');
  endStatement(scanner);
  if (skipSurprise(reading, keyword, options)) return;
  const multiplies = keyword.text.toLowerCase() === 'mshocks';
  const use = options.has('relative_to_initval') ? 'initial factor' : multiplies ? 'factor' : 'level';
  if (options.has('overwrite')) reading.timeline.events.push({ command: 'overwrite', at: keyword });
  if (options.has('overwrite') && options.size === 1 && !multiplies) resetCovariances(reading, ZERO, keyword);
  const entries: Entry[] = [];
  readBlock(scanner, keyword, () => {
    const entry = readEntry(reading, use);
    if (!entry) return;
    endStatement(scanner);
    if (entry.names.every(({ text }) => reading.kinds.get(text) === 'shock')) entries.push(entry);
    else reading.skip('a measurement error', entry.names[0].offset);
  });
  if (entries.length > 0) reading.wait('shocks', keyword.offset, () => true);
  for (const { names, value, correlation } of entries.sort((a, b) => Number(a.correlation) - Number(b.correlation))) {
    const [a, b = a] = names.map(({ text }) => text);
    const scale = apply('sqrt', apply('*', covarianceOf(a, a), covarianceOf(b, b)));
    setCovariance(reading, covarianceName(a, b), correlation ? apply('*', value, scale) : value, names[0]);
  }
}

/** Reads the rest of `Sigma_e = [ … ];`, or of dynare++'s `vcov = [ … ];`: a full matrix, or either triangle. */
export function readCovarianceMatrix(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  const shocks = reading.names('shock');
  const rows: Expression[][] = [[]];
  scanner.expect('=');
  scanner.expect('[');
  while (!scanner.accept(']')) {
    const number = scanner.match(/[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(?=[\s,;\]])(?!\s*([*/^]|[-+]\s))/iy);
    if (number) rows[rows.length - 1].push(literal(Number(number[0])));
    else if (scanner.accept(';')) rows.push([]);
    else if (!scanner.accept(',')) rows[rows.length - 1].push(readValue(reading));
  }
  endStatement(scanner);
  const size = shocks.length;
  const fits = (length: (row: number) => number): boolean => shocks.every((_, i) => rows[i]?.length === length(i));
  const upper = fits((i) => size - i);
  if (rows.slice(size).flat().length > 0 || !(upper || fits((i) => i + 1) || fits(() => size))) {
    throw reading.error(
      keyword,
      `${keyword.text} must be ${size} × ${size}, with ";" between its rows. Or use a shocks block.`,
    );
  }
  shocks.forEach((a, i) =>
    rows[i].forEach((value, j) => setCovariance(reading, covarianceName(a, shocks[upper ? i + j : j]), value, keyword)),
  );
}
