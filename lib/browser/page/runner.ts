import type { Output } from '../../jupyter/notebook';
import { messageOf } from '../../support/errors';
import { countOf } from '../../support/text';
import { isGraded, roleOf } from '../parts';
import type { CellView } from './cell-view';
import { type Session, Stopped } from './session';
import { GRADERS_SECONDS, StoppedCells } from './stopped-cells';

export interface RunListener {
  onStatus(word: 'Running' | 'Finished' | 'Stopped', detail: string): void;
  /** A cell has failed or was stopped, and the run ends there. */
  onFailure(view: CellView): void;
}

/** A cell as the worker has run it. */
interface Executed {
  readonly view: CellView;
  readonly source: string;
  readonly failed: boolean;
}

function interruption(evalue: string): Output {
  return { output_type: 'error', ename: 'Interrupted', evalue, traceback: [`Interrupted: ${evalue}`] };
}

/**
 * Runs the cells of a notebook in its worker. When a cell runs, the worker holds the cells above it as they now stand,
 * and no others: whatever else has run is withdrawn first.
 */
export class Runner {
  /** The cells that the reader has asked for. */
  private readonly targets = new Set<CellView>();
  private readonly stopped = new StoppedCells(() => this.cells());
  private executed: Executed[] = [];
  private current?: CellView;
  /** Why the page itself is ending the current cell. The run then goes on. */
  private givingUp?: 'outdated' | 'overdue';
  private count = 0;
  private running?: Promise<void>;

  constructor(
    private readonly session: Session,
    private readonly cells: () => readonly CellView[],
    private readonly listener: RunListener,
  ) {}

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  get hasPassedAll(): boolean {
    const checks = this.cells().filter(({ cell }) => roleOf(cell) === 'check');
    return checks.length > 0 && checks.every((view) => view.hasRun && !view.ran?.failed);
  }

  /** Runs a cell, and before it those above that have not run as they now stand. */
  run(target: CellView): void {
    this.stopped.forget(target);
    // The reader may have mended the loop in which the old version is caught.
    if (this.current && (this.current.isOutdated || !this.cells().includes(this.current))) this.giveUp('outdated');
    this.enqueue([target]);
  }

  /** Runs in a fresh worker every cell, or those before the position `end`. */
  async runAll(end?: number): Promise<void> {
    this.targets.clear();
    this.giveUp('outdated');
    if (this.running) await this.running;
    this.count = 0;
    this.stopped.tryAgain();
    const cells = this.cells().slice(0, end);
    for (const view of cells) view.ran = undefined;
    this.enqueue(cells.filter((view) => view.isCode));
  }

  /** Ends the worker, and with it every variable. */
  stop(): void {
    this.targets.clear();
    this.restart();
    this.showStates();
  }

  showStates(): void {
    const due = new Set(this.due());
    for (const view of this.cells()) {
      view.showState(view === this.current ? 'running' : due.has(view) ? 'queued' : undefined);
    }
  }

  /** What the bar says of the cells as they stand: their checks, or the outputs that saving would leave out. */
  summary(): string | undefined {
    const cells = this.cells();
    const checks = cells.filter(({ cell }) => roleOf(cell) === 'check');
    const passed = checks.filter((view) => view.hasRun && !view.ran?.failed).length;
    const unknown = checks.filter((view) => !view.hasRun).length;
    const rest = unknown > 0 ? `, ${unknown} not run` : '';
    if (unknown < checks.length) return `${passed} of ${countOf(checks.length, 'check')} passed${rest}`;
    const outdated = cells.filter((view) => view.hasOutdatedOutputs).length;
    return outdated > 0 ? `Saving leaves out the outdated outputs of ${countOf(outdated, 'cell')}` : undefined;
  }

  /** As in grading, an exercise that fails or is stopped does not hold up the later ones. */
  private get isGraded(): boolean {
    return isGraded(this.cells().map(({ cell }) => cell));
  }

  private restart(): void {
    this.session.stop();
    this.executed = [];
  }

  private giveUp(reason: 'outdated' | 'overdue'): void {
    if (this.running) this.givingUp = reason;
    this.restart();
  }

  /** How many of the executed cells can stay, and which must then run, to reach a target. */
  private plan(target: CellView): { kept: number; due: CellView[] } {
    const { executed, isGraded: goesOn } = this;
    const above = this.cells().slice(0, this.cells().indexOf(target));
    const wanted = above.filter((view) => view.isRunnable && this.stopped.secondsFor(view) > 0);
    const stands = (view: CellView, at: number): boolean =>
      executed[at]?.view === view && executed[at].source === view.cell.source && (goesOn || !executed[at].failed);
    let kept = 0;
    while (kept < wanted.length && stands(wanted[kept], kept)) kept++;
    return { kept, due: [...wanted.slice(kept), target] };
  }

  /** The cells that are still to run. */
  private due(): CellView[] {
    const targets = this.cells().filter((view) => this.targets.has(view));
    const last = targets.at(-1);
    return last ? [...new Set([...this.plan(last).due, ...targets])] : [];
  }

  private enqueue(views: readonly CellView[]): void {
    for (const view of views) this.targets.add(view);
    this.showStates();
    this.running ??= this.work();
  }

  private async work(): Promise<void> {
    const start = performance.now();
    const first = this.count;
    let halt: string | undefined;
    let target: CellView | undefined;
    do {
      const done = this.count - first;
      this.listener.onStatus('Running', `cell ${done + 1} of ${done + this.due().length}`);
      target = this.cells().find((view) => this.targets.has(view));
      halt = await (target && this.stepTowards(target));
    } while (target && halt === undefined);
    this.running = undefined;
    this.targets.clear();
    this.showStates();
    const took = `${countOf(this.count - first, 'cell')} in ${((performance.now() - start) / 1000).toFixed(1)} s`;
    const checks = this.isGraded ? this.summary() : undefined;
    this.listener.onStatus(halt === undefined ? 'Finished' : 'Stopped', checks ?? halt ?? took);
  }

  /** Withdraws cells, or runs one. Returns why the run cannot go on, if it cannot. */
  private async stepTowards(target: CellView): Promise<string | undefined> {
    const { kept, due } = this.plan(target);
    this.givingUp = undefined;
    if (target.isRunnable && kept < this.executed.length) {
      const staying = kept > 0 ? await this.session.ask('rewind', kept).catch(() => 0) : 0;
      if (staying === 0) this.restart();
      this.executed = this.executed.slice(0, staying);
      return undefined;
    }
    if (!target.isRunnable) {
      this.targets.delete(target);
      target.start(null);
      target.finish({ failed: false });
      return undefined;
    }
    if (due[0] === target) this.targets.delete(target);
    return this.runCell(due[0]);
  }

  private async runCell(view: CellView): Promise<string | undefined> {
    const { cell } = view;
    const { isGraded: goesOn } = this;
    const limit = this.stopped.secondsFor(view);
    const timer = limit < Infinity ? setTimeout(() => this.giveUp('overdue'), 1000 * limit) : undefined;
    const start = performance.now();
    const seconds = (): number => (performance.now() - start) / 1000;
    const show = (output: Output): void => view.receive({ kind: 'output', output });
    // The results of the cells below were reached without this one.
    if (!view.hasRun || view.ran?.wasStopped) {
      for (const later of this.cells().slice(this.cells().indexOf(view))) later.ran = undefined;
    }
    (this.current = view).start(++this.count);
    this.showStates();
    this.session.onReport = (report) => view.receive(report);
    try {
      const result = await this.session.ask('runCell', { ...cell, outputs: [] }, this.count, goesOn);
      this.executed.push({ view, source: cell.source, failed: result.failed });
      this.stopped.forget(view);
      if (goesOn && seconds() > GRADERS_SECONDS) {
        const text = `This took ${seconds().toFixed(0)} s. The grader usually stops a cell after ${GRADERS_SECONDS}.\n`;
        show({ output_type: 'stream', name: 'stderr', text });
      }
      view.finish(result);
      if (!result.failed || goesOn) return undefined;
      this.listener.onFailure(view);
      return 'at an error';
    } catch (error) {
      const isPassedOver = goesOn && this.givingUp !== 'outdated' && this.stopped.note(view, seconds(), limit);
      const outlook = isPassedOver
        ? '. Look for a loop that never ends. Later cells will not wait for this one until you change it or run it again.'
        : ', and all variables are forgotten.';
      show(interruption(error instanceof Stopped ? `The cell was stopped${outlook}` : messageOf(error)));
      view.finish({ failed: true, wasStopped: true });
      if (this.givingUp) return undefined;
      this.restart();
      this.listener.onFailure(view);
      return '';
    } finally {
      clearTimeout(timer);
      this.current = undefined;
    }
  }
}
