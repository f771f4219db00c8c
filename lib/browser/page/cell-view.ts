import { selectAll } from '@codemirror/commands';
import { typescriptLanguage } from '@codemirror/lang-javascript';
import { type Extension, Prec } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import type { Cell } from '../../jupyter/notebook';
import { proseHtml } from '../cell-html';
import { isTeachers, roleOf } from '../parts';
import type { CellResult, Report } from '../protocol';
import { refreshContents } from './contents';
import { button, element, find } from './dom';
import { createEditor, markLine, setText } from './editor';
import { kitHelp } from './help';
import { OutputArea } from './outputs';

/** What a hand-out has in place of a written answer. The first key replaces it. */
const PLACEHOLDER = 'YOUR ANSWER HERE';

/** What a cell asks of its notebook. */
export interface CellOwner {
  readonly neighbours?: readonly string[];
  codeAbove(view: CellView): string;
  run(view: CellView): void;
  /** Moves the focus to the next cell, or the one before. */
  step(view: CellView, by: 1 | -1): void;
  addBelow(view: CellView, type: 'code' | 'markdown'): void;
  remove(view: CellView): void;
  /** Puts back what an answer held when it was handed out. */
  startAgain(view: CellView): void;
  /** `occasion` names an edit that removes much. */
  onEdit(occasion?: string): void;
}

/** One cell on the page: its editor, its outputs and its buttons. */
export class CellView {
  /** A digest of the code from the top of the notebook down to this cell, as it is now. */
  history = '';
  /** The history from which its outputs come. */
  outputsFrom?: string;
  /** The history with which it last ran on this page, and how that ended. */
  ran?: { readonly history: string; readonly failed: boolean; readonly wasStopped: boolean };
  private editor?: EditorView;
  private readonly area?: OutputArea;
  private readonly count = element('span', { class: 'count' });
  private readonly progress = element('p', { class: 'progress' });

  /** `element` holds the cell's HTML already. */
  constructor(
    private stored: Cell,
    readonly element: HTMLElement,
    private readonly owner: CellOwner,
  ) {
    this.addControls();
    if (!this.isCode) return;
    this.area = new OutputArea(find('.outputs', element), [...(stored.outputs ?? [])]);
    this.showCount();
    this.openEditor();
  }

  get cell(): Cell {
    return this.area ? { ...this.stored, outputs: this.area.outputs } : this.stored;
  }

  get isCode(): boolean {
    return this.stored.cell_type === 'code';
  }

  /** Whether it has code to run. */
  get isRunnable(): boolean {
    return this.isCode && this.stored.source.trim() !== '';
  }

  /** Whether the code above or in it has changed since its outputs were made. */
  get isOutdated(): boolean {
    return this.outputsFrom !== undefined && this.outputsFrom !== this.history;
  }

  get hasOutdatedOutputs(): boolean {
    return this.isOutdated && Boolean(this.area?.outputs.length);
  }

  get hasRun(): boolean {
    return this.ran?.history === this.history;
  }

  get isLocked(): boolean {
    return isTeachers(this.stored);
  }

  /** A written answer is typeset under its editor as the student types. */
  private get hasPreview(): boolean {
    return !this.isCode && roleOf(this.stored) === 'answer';
  }

  /** Takes the text that the cell has in another tab, or had in an earlier version. */
  setSource(source: string): void {
    if (source === this.stored.source) return;
    this.stored = { ...this.stored, source };
    if (this.editor) setText(this.editor, source);
    if (!this.isCode) this.typeset();
  }

  private addControls(): void {
    const { owner, isCode, isLocked } = this;
    const canDelete = !isLocked && this.stored.metadata.deletable !== false;
    const edit = button('Edit', () => (this.element.classList.contains('editing') ? this.showProse() : this.edit()));
    const tools = [
      !isCode && !isLocked && edit,
      isCode &&
        roleOf(this.stored) === 'answer' &&
        button('Start again', () => owner.startAgain(this), { title: 'Put back what was handed out' }),
      button('+ Code', () => owner.addBelow(this, 'code'), { title: 'Add a code cell below' }),
      button('+ Text', () => owner.addBelow(this, 'markdown'), { title: 'Add a text cell below' }),
      canDelete && button('Delete', () => owner.remove(this), { title: 'Delete this cell' }),
    ];
    if (isCode) {
      const run = button('', () => owner.run(this), {
        class: 'run',
        'aria-label': 'Run this cell',
        title: 'Run (Shift-Enter)',
      });
      find('.source', this.element).before(element('div', { class: 'margin' }, run, this.count));
      this.element.append(this.progress);
    }
    this.element.append(element('p', { class: 'cell-tools' }, ...tools));
    this.element.tabIndex = 0;
    this.element.addEventListener('keydown', (event) => event.target === this.element && this.onKey(event));
    const prose = this.element.querySelector('.prose');
    prose?.addEventListener(this.element.classList.contains('answer') ? 'click' : 'dblclick', () => this.edit());
  }

  /** The keys of a cell that has the focus itself, outside its editor. */
  private onKey(event: KeyboardEvent): void {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (key === 'Enter' && (shiftKey || ctrlKey || metaKey)) this.submit(shiftKey);
    else if (key === 'Enter') this.edit();
    else if ((key === 'j' || key === 'k') && !(ctrlKey || metaKey || altKey))
      this.owner.step(this, key === 'j' ? 1 : -1);
    else return;
    event.preventDefault();
  }

  private submit(advance: boolean): boolean {
    if (this.isCode) this.owner.run(this);
    else this.leave();
    if (advance) this.owner.step(this, 1);
    return true;
  }

  private leave(): boolean {
    this.element.focus({ preventScroll: true });
    if (!this.isCode) this.showProse();
    return true;
  }

  private openEditor(): EditorView {
    const submitKeys = keymap.of([
      { key: 'Shift-Enter', run: () => this.submit(true) },
      { key: 'Mod-Enter', run: () => this.submit(false) },
    ]);
    const forCode = (): Extension => [typescriptLanguage, lineNumbers(), kitHelp(() => this.owner.codeAbove(this))];
    return (this.editor ??= createEditor(find('.source', this.element), {
      text: this.stored.source,
      label: this.isCode ? 'Code' : 'Text in Markdown',
      locked: this.isLocked,
      extensions: [
        Prec.highest(submitKeys),
        this.isCode ? forCode() : EditorView.lineWrapping,
        keymap.of([{ key: 'Escape', run: () => this.leave() }]),
      ],
      onChange: (source, isDrastic) => {
        this.stored = { ...this.stored, source };
        if (this.hasPreview) this.typeset();
        this.owner.onEdit(isDrastic ? 'Before text was replaced or deleted' : undefined);
      },
    }));
  }

  /** Puts the cursor in the cell. Text is shown as Markdown until the reader leaves it. */
  edit(): void {
    if (!this.isCode && this.isLocked) return;
    if (!this.isCode) this.setEditing(true);
    const editor = this.openEditor();
    editor.focus();
    if (this.stored.source.trim() === PLACEHOLDER) selectAll(editor);
  }

  private setEditing(editing: boolean): void {
    this.element.classList.toggle('editing', editing);
    find('.source', this.element).hidden = !editing;
    find('.prose', this.element).hidden = editing && !this.hasPreview;
    find('.cell-tools button', this.element).textContent = editing ? 'Done' : 'Edit';
  }

  private showProse(): void {
    if (!this.element.classList.contains('editing')) return;
    this.setEditing(false);
    this.typeset();
    refreshContents();
  }

  private typeset(): void {
    find('.prose', this.element).innerHTML = proseHtml(this.stored, this.owner.neighbours);
  }

  private showCount(): void {
    const { execution_count: count } = this.stored;
    this.count.textContent = typeof count === 'number' ? `[${count}]` : '';
  }

  showState(phase?: 'queued' | 'running'): void {
    const { classList } = this.element;
    classList.toggle('queued', phase === 'queued');
    classList.toggle('running', phase === 'running');
    classList.toggle('outdated', this.hasOutdatedOutputs);
    classList.toggle('passed', this.hasRun && this.ran?.failed === false);
    classList.toggle('failed', this.hasRun && this.ran?.failed === true);
  }

  /** Clears the outputs for the run numbered `count`. The cell keeps its height, so that the page does not jump. */
  start(count: number | null): void {
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
    this.area?.clear();
    this.stored = { ...this.stored, execution_count: count };
    this.outputsFrom = this.history;
    this.ran = undefined;
    this.showCount();
  }

  receive(report: Report): void {
    if (report.kind === 'progress') this.progress.textContent = report.text;
    else this.area?.receive(report);
  }

  finish({ failed, line, wasStopped = false }: CellResult & { wasStopped?: boolean }): void {
    this.ran = { history: this.outputsFrom ?? '', failed, wasStopped };
    this.area?.flush();
    this.progress.textContent = '';
    this.element.style.minHeight = '';
    if (this.editor) markLine(this.editor, line);
  }

  dispose(): void {
    this.area?.clear();
    this.editor?.destroy();
    this.element.remove();
  }
}
