import { format } from 'node-inspect-extracted';
import type { Cell } from '../../jupyter/notebook';
import { hasNothingToShow, isShowable, show } from '../../report/show';
import { type CellFailure, slipHints } from '../../report/slips';
import { useHost } from '../../support/host';
import { isTeachers, roleOf } from '../parts';
import type { CellResult } from '../protocol';
import { type CellContext, compileCell } from './compile';
import { showFailure } from './failure';
import { allowUndeclared, hideNewerFeatures, refuseShortcut } from './grading';
import { loadModule } from './modules';
import { sendOutput } from './output';
import { Syntax } from './syntax';
import { Workspace } from './workspace';

const workspace = new Workspace();
/** The cells that have run, and have not been withdrawn. */
const earlier: Cell[] = [];
const failures = new WeakSet<Cell>();

/** Fails the cell that is running. */
let interrupt: ((thrown: unknown) => void) | undefined;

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
  const context: CellContext = { load: loadModule, share: (binding) => workspace.share(binding) };
  // Called indirectly, eval sees none of this file's names.
  const cell = (0, eval)(`${code}\n//# sourceURL=cell-${count}`);
  await cell(context, workspace.variables, loadModule);
  // A rejected promise that nothing awaits is noticed at a later turn of the event loop.
  await new Promise((resolve) => setTimeout(resolve));
  await new Promise((resolve) => setTimeout(resolve));
  showResult(context.value, count);
}

const warn = (text: string): void => sendOutput('stream', { name: 'stderr', text: `${text}\n` });

/** Types are not checked here, so this says where an assignment is not what it seems. */
function checkAssignments(names: readonly string[], isGraded: boolean): void {
  for (const name of names) {
    if (workspace.isConstant(name)) {
      warn(`${name} is a constant, so the functions of its own cell keep its old value. Declare it there with let.`);
    } else if (isGraded && !workspace.has(name) && allowUndeclared(name)) {
      warn(`${name} is not declared, so all your functions share it. Write let ${name} where it first appears.`);
    }
  }
}

/** A check that misses a name is most often the victim of an error in its answer. */
function hintsOnAnswer(cell: Cell, failure?: CellFailure): string[] {
  const answer = earlier.findLast((one) => roleOf(one) === 'answer');
  const isVictim = roleOf(cell) === 'check' && failure?.name === 'ReferenceError' && answer && failures.has(answer);
  return isVictim ? ['Hint: Your answer above ended in an error, so it has declared nothing. Mend that first.'] : [];
}

/**
 * Runs a cell after those that have run, and shows the value of its last expression. A cell that fails declares
 * nothing. The cells of a `graded` notebook follow the grader's rules.
 */
export async function runCell(cell: Cell, count: number, isGraded: boolean): Promise<CellResult> {
  const isRestored = isGraded && isTeachers(cell);
  const context = { earlier: earlier.map(({ source }) => source), kitNames: () => Object.keys(loadModule('dsge-kit')) };
  const hintsFor = (failure?: CellFailure): string[] => [
    ...hintsOnAnswer(cell, failure),
    ...slipHints(cell.source, failure, context),
  ];
  earlier.push(cell);
  workspace.begin();
  try {
    const compiled = compileCell(new Syntax(cell.source), (name) => workspace.has(name));
    workspace.prepareFor(compiled, isRestored ? workspace.protectedVariables.names : []);
    if (isGraded) hideNewerFeatures();
    if (isRestored) workspace.protectedVariables.restore();
    if (roleOf(cell) === 'check') refuseShortcut(earlier);
    checkAssignments(compiled.assigned, isGraded);
    await new Promise<void>((resolve, reject) => {
      interrupt = reject;
      evaluate(compiled.code, count).then(resolve, reject);
    });
    if (isRestored && !roleOf(cell)) workspace.protectedVariables.protect(compiled.declared, cell.source);
    hintsFor().forEach(warn);
    return { failed: false };
  } catch (thrown) {
    failures.add(cell);
    return { failed: true, line: showFailure(thrown, count, hintsFor) };
  } finally {
    interrupt = undefined;
    workspace.end(failures.has(cell));
  }
}

/** Withdraws all but the first `wanted` cells that have run, or more if it must. Returns how many stay. */
export function rewind(wanted: number): number {
  return (earlier.length = workspace.rewind(wanted));
}
