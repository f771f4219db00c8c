import { createHash } from 'node:crypto';

const NUMBER = String.raw`-?\d+(?:\.\d+)?`;
const MARK = /\/\/\s*varies from\b/;
const VARYING_LINE = new RegExp(
  String.raw`^(?<head>\s*(?:const )?(?<name>[\p{L}\d_]+)\s*[:=]\s*)${NUMBER}(?<tail>[,;]?\s*)// varies from (?<least>${NUMBER}) to (?<most>${NUMBER})\s*$`,
  'u',
);
const MOST_STEPS = 1e12;

/** A number from `least` to `most`, with as many decimals as they have, that depends on `key` alone. */
function draw(least: string, most: string, key: readonly string[]): string {
  const decimals = Math.max(...[least, most].map((end) => end.split('.')[1]?.length ?? 0));
  const [low, high] = [least, most].map((end) => Math.round(Number(end) * 10 ** decimals));
  if (!(low < high)) throw new Error(`the range from ${least} to ${most} must rise`);
  if (Math.max(-low, high) > MOST_STEPS) throw new Error(`the range from ${least} to ${most} has too many digits`);
  const hash = createHash('sha256').update(JSON.stringify(key)).digest().readBigUInt64BE();
  return ((low + Number(hash % BigInt(high - low + 1))) / 10 ** decimals).toFixed(decimals);
}

export function hasVaryingLine(source: string): boolean {
  return MARK.test(source);
}

/** Gives each line such as `beta: 0.96, // varies from 0.940 to 0.980` the number of the student `id`. */
export function calibrate(source: string, assignment: string, id: string): string {
  const calibrateLine = (line: string): string => {
    if (!MARK.test(line)) return line;
    const parts = VARYING_LINE.exec(line)?.groups;
    if (!parts) throw new Error(`"${line.trim()}" is not like "beta: 0.96, // varies from 0.940 to 0.980"`);
    const { head, name, tail, least, most } = parts;
    return `${head}${draw(least, most, [assignment, id, name])}${tail}// your own value`;
  };
  return source.split('\n').map(calibrateLine).join('\n');
}

/** The numbers that `calibrate` puts into a text. */
export function drawnNumbers(source: string, assignment: string, id: string): number[] {
  const lines = source
    .split('\n')
    .map((line) => VARYING_LINE.exec(line)?.groups)
    .filter((parts) => parts !== undefined);
  return lines.map(({ name, least, most }) => Number(draw(least, most, [assignment, id, name])));
}
