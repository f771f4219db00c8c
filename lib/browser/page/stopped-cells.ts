import { roleOf } from '../parts';
import type { CellView } from './cell-view';

/** The time that `grade` gives a cell, unless the teacher says otherwise. */
export const GRADERS_SECONDS = 30;
/** A cell that was stopped sooner than this may only have been in the way of the Stop button. */
const TRIAL_SECONDS = 2;

/** The cells of an assignment that have been stopped, and how long later cells will wait for each. */
export class StoppedCells {
  private readonly marks = new Map<CellView, { exercise: string; seconds: number }>();

  constructor(private readonly cells: () => readonly CellView[]) {}

  /** The code from the answer above a cell down to the cell. The teacher's opening cells have none. */
  private exerciseOf(view: CellView): string {
    const cells = this.cells().slice(0, this.cells().indexOf(view) + 1);
    const answer = cells.findLastIndex(({ cell, isCode }) => isCode && roleOf(cell) === 'answer');
    if (answer < 0) return view.isLocked ? '' : view.cell.source;
    return JSON.stringify(cells.slice(answer).map(({ cell }) => cell.source));
  }

  /** Notes that a cell was stopped after `seconds`, of the `limit` that it had. Returns false if it is in no exercise. */
  note(view: CellView, seconds: number, limit: number): boolean {
    if (this.exerciseOf(view) === '' || view.isOutdated) return false;
    const mark = (one: CellView, allowed: number): unknown =>
      this.marks.set(one, { exercise: this.exerciseOf(one), seconds: allowed });
    mark(view, seconds < TRIAL_SECONDS && limit > TRIAL_SECONDS ? TRIAL_SECONDS : 0);
    // The other checks of the same answer would probably be caught in the same loop.
    for (const later of this.cells().slice(this.cells().indexOf(view) + 1)) {
      if (roleOf(later.cell) === 'answer') break;
      if (roleOf(later.cell) === 'check' && !this.marks.has(later)) mark(later, TRIAL_SECONDS);
    }
    return true;
  }

  /** The time that a cell gets: none if it is to be passed over, and no limit once its exercise has been edited. */
  secondsFor(view: CellView): number {
    const mark = this.marks.get(view);
    if (mark && mark.exercise !== this.exerciseOf(view)) this.forget(view);
    return this.marks.get(view)?.seconds ?? Infinity;
  }

  /** Gives each cell as long as the grader would. */
  tryAgain(): void {
    for (const mark of this.marks.values()) mark.seconds = GRADERS_SECONDS;
  }

  forget(view: CellView): void {
    this.marks.delete(view);
  }
}
