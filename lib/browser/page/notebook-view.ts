import type { Cell, Notebook } from '../../jupyter/notebook';
import { digest } from '../../support/digest';
import { cellHtml } from '../cell-html';
import { gradeIdOf } from '../parts';
import { type CellOwner, CellView } from './cell-view';
import { refreshContents } from './contents';
import { find, fromHtml } from './dom';
import { notify } from './notice';
import { type RunListener, Runner } from './runner';
import type { Session } from './session';

/** A cell, and the code from which its outputs come. */
export interface CellState {
  readonly cell: Cell;
  readonly outputsFrom?: string;
}

/** For each cell, a digest of the code from the top down to it. An edit changes it for that cell and all below. */
function historiesOf(cells: readonly Cell[]): string[] {
  let history = '';
  return cells.map(({ cell_type, source }) => {
    return cell_type === 'code' && source.trim() ? (history = digest(history + source.trim())) : history;
  });
}

/** The cells of a notebook file, whose outputs are taken to come from its code. */
export function statesOf({ cells }: Notebook): CellState[] {
  const histories = historiesOf(cells);
  return cells.map((cell, index) => ({ cell, outputsFrom: histories[index] }));
}

/** What stays the same of a cell from one version of a notebook to the next. An old notebook's cells have no ids. */
export function identityOf(cell: Cell): string {
  return JSON.stringify([cell.cell_type, cell.id ?? gradeIdOf(cell) ?? cell.source, cell.metadata]);
}

export interface NotebookListener extends RunListener {
  /** The reader has changed, added or deleted a cell. `occasion` names an edit that removes much. */
  onEdit(occasion?: string): void;
}

/** The cells on the page. */
export class NotebookView implements CellOwner {
  readonly runner: Runner;
  views: CellView[];
  private readonly list = find('.cells');
  /** The cells that the page came with. */
  private readonly originals: readonly Cell[];

  /** The page's HTML shows `notebook` already. */
  constructor(
    private notebook: Notebook,
    readonly neighbours: readonly string[] | undefined,
    session: Session,
    private readonly listener: NotebookListener,
  ) {
    this.originals = notebook.cells;
    this.runner = new Runner(session, () => this.views, listener);
    const shown = [...this.list.children] as HTMLElement[];
    const reached = scrollY;
    // An editor that is made inside the document has the whole page laid out again.
    this.list.replaceChildren();
    this.views = statesOf(notebook).map((state, index) => this.viewOf(state, shown[index]));
    this.list.append(...shown);
    if (reached > 0) scrollTo(0, reached);
    if (this.views.length > 0) this.updateHistories();
    else this.load(notebook, []);
    refreshContents();
  }

  /** The notebook as it stands. */
  get current(): Notebook {
    return { ...this.notebook, cells: this.views.map(({ cell }) => cell) };
  }

  get states(): CellState[] {
    return this.views.map(({ cell, outputsFrom }) => ({ cell, outputsFrom }));
  }

  /** Shows another notebook, with `states` for its cells. */
  load(notebook: Notebook, states: readonly CellState[] = statesOf(notebook)): void {
    this.runner.stop();
    for (const view of this.views.splice(0)) view.dispose();
    this.update(notebook, states);
  }

  /** Shows another version of the notebook. A cell that is on the page stays, with its outputs and its place in view. */
  update(notebook: Notebook, states: readonly CellState[]): void {
    this.notebook = notebook;
    const unused = new Map(this.views.map((view) => [view, identityOf(view.cell)]));
    // An empty notebook gets a cell to start from.
    this.views = (states.length > 0 ? states : [{ cell: this.newCell('code') }]).map((state) => {
      const identity = identityOf(state.cell);
      const [view] = [...unused].find(([, other]) => other === identity) ?? [this.viewOf(state)];
      unused.delete(view);
      view.setSource(state.cell.source);
      return view;
    });
    for (const view of unused.keys()) view.dispose();
    for (const [position, { element }] of this.views.entries()) {
      if (this.list.children[position] !== element)
        this.list.insertBefore(element, this.list.children[position] ?? null);
    }
    this.updateHistories();
    refreshContents();
  }

  private viewOf({ cell, outputsFrom }: CellState, element = fromHtml(cellHtml(cell, this.neighbours))): CellView {
    return Object.assign(new CellView(cell, element, this), { outputsFrom });
  }

  private newCell(type: Cell['cell_type']): Cell {
    // Cells have had ids since nbformat 4.5, and may have none before it.
    const id =
      this.notebook.nbformat_minor >= 5 ? digest(crypto.getRandomValues(new Uint8Array(8))).slice(0, 8) : undefined;
    return {
      cell_type: type,
      id,
      metadata: {},
      source: '',
      ...(type === 'code' && { execution_count: null, outputs: [] }),
    };
  }

  private insert(state: CellState, position: number): CellView {
    const view = this.viewOf(state);
    this.list.insertBefore(view.element, this.views[position]?.element ?? null);
    this.views.splice(position, 0, view);
    this.onEdit();
    refreshContents();
    return view;
  }

  private updateHistories(): void {
    historiesOf(this.current.cells).forEach((history, index) => (this.views[index].history = history));
    this.runner.showStates();
  }

  codeAbove(view: CellView): string {
    const above = this.views.slice(0, this.views.indexOf(view)).filter(({ isCode }) => isCode);
    return above.map(({ cell }) => cell.source).join('\n;\n');
  }

  run(view: CellView): void {
    this.runner.run(view);
  }

  step(view: CellView, by: 1 | -1): void {
    const next = this.views[this.views.indexOf(view) + by]?.element;
    next?.focus({ preventScroll: true });
    next?.querySelector('.margin, .prose > *')?.scrollIntoView({ block: 'nearest' });
  }

  addBelow(view: CellView, type: 'code' | 'markdown'): void {
    this.insert({ cell: this.newCell(type) }, this.views.indexOf(view) + 1).edit();
  }

  remove(view: CellView): void {
    const position = this.views.indexOf(view);
    const state = this.states[position];
    if (this.views.length === 1) this.addBelow(view, 'code');
    this.step(view, position === this.views.length - 1 ? -1 : 1);
    this.views.splice(position, 1);
    view.dispose();
    this.onEdit('Before a cell was deleted');
    refreshContents();
    notify('The cell is deleted.', [
      'Undo',
      () => this.insert(state, Math.min(position, this.views.length)).element.focus(),
    ]);
  }

  startAgain(view: CellView): void {
    const { source } = view.cell;
    const original = this.originals.find((cell) => identityOf(cell) === identityOf(view.cell));
    if (!original) return notify('This page does not have the hand-out that the cell came from.');
    const put = (text: string): void => {
      view.setSource(text);
      this.onEdit('Before an answer was replaced');
    };
    put(original.source);
    notify('The answer is as it was handed out.', ['Undo', () => put(source)]);
  }

  onEdit(occasion?: string): void {
    this.updateHistories();
    this.listener.onEdit(occasion);
  }
}
