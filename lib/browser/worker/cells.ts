import { format, inspect } from 'node-inspect-extracted';
import { hasNothingToShow, isShowable, show } from '../../report/show';
import { useHost } from '../../support/host';
import type { CellResult } from '../protocol';
import { type CellContext, CompileError, compileCell } from './compile';
import { loadModule } from './modules';
import { sendOutput } from './output';

const LONGEST_MESSAGE = 100_000;
const MOST_FRAMES = 10;

/** A line of a stack trace that lies in a cell: `at name (cell-3:2:7)` in Chromium, `name@cell-3:2:7` elsewhere. */
const CELL_FRAME =
  /^ *(?:at )?(?:async[ *])?(?:(?:\w+\.)?(?<name>[\w$]+)(?: \(|@))?.*?\bcell-(?<count>\d+):(?<line>\d+):\d+/gm;

/** The declarations of the cells that have run. */
const variables: Record<string, unknown> = {};

/** Fails the cell that is running. */
let interrupt: ((thrown: unknown) => void) | undefined;

/** Shows an error as Jupyter stores it, and finds its line in the cell numbered `count`. */
function showFailure(thrown: unknown, count?: number): number | undefined {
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
  const traceback = [`${ename}: ${evalue}`, ...[...new Set(places)].slice(0, MOST_FRAMES)];
  sendOutput('error', { ename, evalue, traceback });
  return frames.find((frame) => frame.count === count)?.line;
}

/** Takes an error that no code has caught: from a timer, or a promise that nothing awaits. */
export function onStrayError(thrown: unknown): void {
  if (interrupt) interrupt(thrown);
  else showFailure(thrown);
}

function showResult(value: unknown, count: number): void {
  if (hasNothingToShow(value)) return;
  const send = (data: object, metadata: object): void =>
    sendOutput('execute_result', { data, metadata, execution_count: count });
  if (!isShowable(value)) return send({ 'text/plain': format(value) }, {});
  const restore = useHost({ show: send });
  try {
    show(value);
  } finally {
    restore();
  }
}

async function evaluate(code: string, count: number): Promise<void> {
  const context: CellContext = { variables, load: loadModule, first: (value) => value };
  // Called indirectly, eval sees none of this file's names.
  const cell = (0, eval)(`${code}\n//# sourceURL=cell-${count}`);
  await cell(context, variables, loadModule);
  // A rejected promise that nothing awaits is noticed at a later turn of the event loop.
  await new Promise((resolve) => setTimeout(resolve));
  await new Promise((resolve) => setTimeout(resolve));
  showResult(context.value, count);
}

/** Runs a cell and shows the value of its last expression. The declarations of a cell that fails are forgotten. */
export async function runCell(source: string, count: number): Promise<CellResult> {
  const before = { ...variables };
  let declared: readonly string[] = [];
  try {
    const compiled = compileCell(source, (name) => Object.hasOwn(variables, name));
    declared = compiled.declared;
    await new Promise<void>((resolve, reject) => {
      interrupt = reject;
      evaluate(compiled.code, count).then(resolve, reject);
    });
    return { failed: false };
  } catch (thrown) {
    for (const name of declared) {
      if (Object.hasOwn(before, name)) variables[name] = before[name];
      else delete variables[name];
    }
    return { failed: true, line: showFailure(thrown, count) };
  } finally {
    interrupt = undefined;
  }
}
