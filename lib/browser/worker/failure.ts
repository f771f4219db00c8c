import { inspect } from 'node-inspect-extracted';
import type { CellFailure } from '../../report/slips';
import { sendOutput } from './output';
import { CompileError } from './syntax';

const LONGEST_MESSAGE = 100_000;
const MOST_FRAMES = 10;

/** A line of a stack trace that lies in a cell: `at name (cell-3:2:7)` in Chromium, `name@cell-3:2:7` elsewhere. */
const CELL_FRAME =
  /^ *(?:at )?(?:async[ *])?(?:(?:\w+\.)?(?<name>[\w$]+)(?: \(|@))?.*?\bcell-(?<count>\d+):(?<line>\d+):\d+/gm;

/** Shows an error as Jupyter stores it, and finds its line in the cell numbered `count`. */
export function showFailure(
  thrown: unknown,
  count?: number,
  hintsFor: (failure: CellFailure) => readonly string[] = () => [],
): number | undefined {
  const isError = thrown instanceof Error;
  const ename = isError ? String(thrown.name) : 'Uncaught';
  const message = isError ? String(thrown.message) : inspect(thrown);
  // The browser quotes compiled code, as in "__variables.solve is not a function".
  const evalue = message.slice(0, LONGEST_MESSAGE).replaceAll('__variables.', '');
  const frames =
    thrown instanceof CompileError
      ? [{ count, line: thrown.line, name: undefined }].filter(({ line }) => line !== undefined)
      : [...String(isError ? thrown.stack : '').matchAll(CELL_FRAME)].map(({ groups = {} }) => ({
          count: Number(groups.count),
          line: Number(groups.line),
          name: groups.name === 'eval' ? undefined : groups.name,
        }));
  const places = frames.map(({ name, line, count: cell }) => {
    return `    at line ${line}${cell === count ? '' : ` of In [${cell}]`}${name ? `, in ${name}` : ''}`;
  });
  const line = frames.find((frame) => frame.count === count)?.line;
  const hints = hintsFor({ name: ename, message: evalue, line });
  const traceback = [`${ename}: ${evalue}`, ...[...new Set(places)].slice(0, MOST_FRAMES), ...hints];
  sendOutput('error', { ename, evalue, traceback });
  return line;
}
