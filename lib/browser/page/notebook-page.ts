import { type Cell, type Notebook, parseNotebook, withoutOutputs } from '../../jupyter/notebook';
import { formatNotebook } from '../../jupyter/notebook-text';
import { safeFileName } from '../../report/escape';
import { messageOf } from '../../support/errors';
import { listNames } from '../../support/spelling';
import { countOf } from '../../support/text';
import { belongsTo, ownerOf, withWork } from '../parts';
import { type NotebookData, WORKING_FOLDER } from '../protocol';
import { Bar, foldAfterUse } from './bar';
import { markCurrentSection, refreshContents } from './contents';
import { button, bytesOf, download, element, fileButton, find, onDrop } from './dom';
import { digestOf, type Draft, draftOf, parseDraft, releasedDraft, storageNameOf } from './drafts';
import { Handout } from './handout';
import { type CellState, identityOf, NotebookView, statesOf } from './notebook-view';
import { confirmAction, notify } from './notice';
import { withPicture } from './outputs';
import { Session } from './session';
import { Versions } from './versions';

const LARGEST_FILE_BYTES = 50 * 2 ** 20;

const KEYS = [
  ['Shift-Enter', 'Run the cell, and go to the next'],
  ['Ctrl-Enter', 'Run the cell'],
  ['Enter, Esc', 'Edit the cell, and leave it'],
  ['J, K', 'Next cell, and the one before'],
  ['Ctrl-Space', 'Complete a name'],
  ['F1', 'Help on the name or call'],
  ['Ctrl-S', 'Save the notebook'],
];

/** The position of the cell that ends a lesson, or −1. */
const appendixOf = ({ cells }: Notebook): number =>
  cells.findIndex(({ cell_type, source }) => cell_type === 'markdown' && /^## +Appendix\b/m.test(source));

const KEPT = 'What is on the page now stays under Earlier versions, in the ⋯ menu.';

/** The notebook with the pictures that the page holds in its HTML only. */
function withPicturesOfPage(notebook: Notebook): Notebook {
  const shown = document.querySelectorAll('.cells > .cell');
  const cells = notebook.cells.map((cell, position) => ({
    ...cell,
    outputs: cell.outputs?.map((output, index) => {
      if (!('data' in output) || output.data['image/png'] !== '') return output;
      const picture = find('.outputs', shown[position]).children[index].querySelector('img');
      return { ...output, data: { ...output.data, 'image/png': picture?.src.replace(/^.*?,/, '') ?? '' } };
    }),
  }));
  return { ...notebook, cells };
}

/** A notebook's page: its cells, and the ways in which the reader keeps them. */
export class NotebookPage {
  private readonly original: Notebook;
  private readonly basis: string;
  private readonly handout?: Handout;
  private readonly versions: Versions<Draft>;
  private readonly session = new Session();
  private readonly view: NotebookView;
  private readonly bar: Bar;
  private readonly stop = button('Stop', () => this.view.runner.stop(), { class: 'stop', disabled: '' });
  private readonly lesson = button('Run lesson', () => this.view.runner.runAll(appendixOf(this.view.current)), {
    class: 'primary',
    title: 'Run the cells before the appendix',
  });
  private readonly all = button('Run all', () => this.view.runner.runAll());
  private name: string;

  constructor(private readonly data: NotebookData) {
    this.original = withPicturesOfPage(data.notebook);
    this.name = data.name;
    this.basis = digestOf(this.original);
    for (const [path, base64] of Object.entries(data.files)) this.session.addFile(path, bytesOf(base64));
    this.bar = this.createBar();
    this.view = new NotebookView(this.original, data.neighbours, this.session, {
      onStatus: (word, detail) => this.showStatus(word, detail),
      onFailure: ({ element }) => find('.outputs', element).lastElementChild?.scrollIntoView({ block: 'nearest' }),
      onEdit: (occasion) => {
        this.versions.edit(this.draft, occasion);
        this.showStanding();
      },
    });
    const owner = data.neighbours ? undefined : ownerOf(this.original);
    this.handout =
      owner &&
      new Handout(owner, this.original, {
        save: ['Save now', () => this.save()],
        goBack: ['Back to mine', () => this.goBack()],
      });
    this.versions = new Versions(storageNameOf(owner), {
      blank: this.draft,
      parse: parseDraft,
      released: () => releasedDraft(owner, this.basis),
      describe: ({ name, notebook }) =>
        this.handout?.describe(notebook) ?? `${name}, ${countOf(notebook.cells.length, 'cell')}`,
      textsOf: ({ notebook }) => notebook.cells.map(({ source }) => source),
      show: (draft) => this.show(draft),
    });
    this.resume();
    this.listen();
  }

  private createBar(): Bar {
    const keys = KEYS.flatMap(([key, meaning]) => [element('dt', {}, key), element('dd', {}, meaning)]);
    const saver = button('Save', () => this.save(), { class: 'save' });
    saver.append(element('span', {}, ' notebook'));
    return new Bar(
      [this.lesson, this.all, this.stop, saver],
      [
        fileButton('Open notebook', '.ipynb', (files) => this.take(files)),
        fileButton('Add files', '', (files) => this.take(files)),
        button('Earlier versions', () => this.versions.showList()),
        button('Reset', () => this.reset()),
        element('dl', {}, ...keys),
      ],
    );
  }

  private listen(): void {
    onDrop((files) => this.take(files));
    foldAfterUse(find('details.contents'));
    addEventListener('scroll', markCurrentSection, { passive: true });
    addEventListener('keydown', (event) => {
      if (event.key.toLowerCase() !== 's' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void this.save();
    });
  }

  private get draft(): Draft {
    return draftOf(this.basis, this.name, this.view.current);
  }

  private showStatus(word: Parameters<Bar['say']>[0], detail: string): void {
    this.bar.say(word, detail);
    this.stop.disabled = word !== 'Running';
    if (word === 'Running') return;
    refreshContents();
    if (this.view.runner.hasPassedAll) this.handout?.remind('All checks are passed. ');
  }

  /** Brings what the page says of the notebook into line with its cells. */
  private showStanding(): void {
    const { runner, current } = this.view;
    if (!runner.isRunning) this.bar.say('', runner.summary());
    this.lesson.hidden = appendixOf(current) < 0;
    this.all.classList.toggle('primary', this.lesson.hidden);
    this.handout?.show(current);
  }

  /** Goes on from where the reader left the page. */
  private resume(): void {
    const draft = this.versions.current;
    if (digestOf(draft.notebook) === draft.basis && draft.name === this.name) return this.showStanding();
    this.show(draft);
    const isUpdated = draft.basis !== this.basis;
    if (this.handout) {
      if (isUpdated) notify('Your answers come from another version of this hand-out. Run the checks again.');
      return this.handout.remind('The browser has kept your answers. ');
    }
    const update = isUpdated ? ' The page itself has been updated since: Reset shows the new version.' : '';
    notify(`This is your edited version, which the browser has kept.${update}`, ['Reset', () => this.reset()]);
  }

  /** A student's own work goes into the page's hand-out, whose checks are the grader's. */
  private placed(notebook: Notebook): Notebook {
    return this.handout && belongsTo(notebook, this.handout.owner) ? withWork(this.original, notebook) : notebook;
  }

  /** Shows a version that the browser has kept. A cell that the page came with has its stored outputs. */
  private show(draft: Draft): void {
    const notebook = this.placed(draft.notebook);
    const stored = new Map(statesOf(this.original).map((state) => [identityOf(state.cell), state]));
    const states = notebook.cells.map((cell): CellState => {
      const twin = stored.get(identityOf(cell));
      const { outputs, execution_count } = twin?.cell ?? cell;
      return { cell: { ...cell, outputs, execution_count }, outputsFrom: twin?.outputsFrom };
    });
    this.name = draft.name;
    this.view.update(notebook, states);
    this.showStanding();
  }

  /** Shows another notebook in place of the present one, which the reader can have back with its outputs. */
  private replace(name: string, notebook: Notebook, event: string, notice: string): void {
    const { current, states } = this.view;
    const before = this.draft;
    this.name = name;
    this.view.load(notebook);
    this.versions.replace(this.draft, event);
    this.showStanding();
    const undo = (): void => {
      this.view.load(current, states);
      this.versions.restore(before);
    };
    notify(notice, ['Undo', undo]);
  }

  private reset(): void {
    const reset = (): void => this.replace(this.data.name, this.original, 'Reset', 'The notebook is as it came.');
    if (!this.handout || digestOf(this.view.current) === this.basis) return reset();
    confirmAction('Clear all your answers?', `The hand-out will be blank again, in every tab. ${KEPT}`, [
      'Clear',
      reset,
    ]);
  }

  /** Leaves another's notebook for the student's own latest work. */
  private goBack(): void {
    const own = this.versions.find(({ notebook }) => !this.handout?.strangeness(notebook));
    this.versions.restore(
      own ?? draftOf(this.basis, this.data.name, this.original),
      'Your own hand-out is back.',
      'Undo',
    );
  }

  /** Opens a notebook among the files, and puts any others where cells can read them. */
  private async take(files: readonly File[]): Promise<void> {
    try {
      const large = files.find(({ size }) => size > LARGEST_FILE_BYTES);
      if (large) return notify(`${large.name} is larger than a page's limit of ${LARGEST_FILE_BYTES / 2 ** 20} MB.`);
      const opened = files.find(({ name }) => /\.ipynb(\.|$)/i.test(name));
      const others = files.filter((file) => file !== opened);
      if (others.length > 0) await this.addFiles(others);
      if (opened) this.open(opened.name, parseNotebook(await opened.text(), opened.name));
    } catch (error) {
      notify(messageOf(error));
    }
  }

  private async addFiles(files: readonly File[]): Promise<void> {
    for (const file of files) {
      this.session.addFile(`${WORKING_FOLDER}/${file.name}`, new Uint8Array(await file.arrayBuffer()));
    }
    // A cell that has run may have read another file of the same name.
    this.view.runner.stop();
    const caution = this.handout ? ' The grader will not have what you add, so no answer may need it.' : '';
    notify(`Until the page is reloaded, cells can read ${listNames(files.map(({ name }) => name))}.${caution}`);
  }

  private open(file: string, opened: Notebook): void {
    const notebook = this.placed(opened);
    const strangeness = this.handout?.strangeness(notebook);
    const open = (): void => {
      const name = this.handout && !strangeness ? this.data.name : file.replace(/\.ipynb.*/i, '');
      this.replace(name, notebook, `opening ${file}`, `Opened ${file}. None of its code has run.`);
      if (!strangeness) this.handout?.markSaved(notebook);
    };
    const replaced = this.handout?.answersReplacedBy(notebook) ?? 0;
    if (!strangeness && replaced === 0) return open();
    const warning = strangeness
      ? `It is ${strangeness}. Do not hand it in as your own.`
      : `It has ${this.handout?.describe(notebook)}, and would replace ${countOf(replaced, 'answer')} on this page.`;
    confirmAction(`Open ${file}?`, `${warning} ${KEPT}`, ['Open anyway', open]);
  }

  /** Hands the reader the notebook as a file. It never pairs code with outputs that other code made. */
  private async save(): Promise<void> {
    const notebook = this.view.current;
    const outdated = this.view.views.map(({ isOutdated }) => isOutdated);
    const cells: Cell[] = [];
    for (const [index, cell] of notebook.cells.entries()) {
      if (outdated[index] || !cell.outputs) cells.push(withoutOutputs(cell));
      else cells.push({ ...cell, outputs: await Promise.all(cell.outputs.map(withPicture)) });
    }
    const owner = ownerOf(notebook);
    const file = `${owner ? `${owner.assignment}-${safeFileName(owner.student)}` : this.name}.ipynb`;
    download(file, formatNotebook({ ...notebook, cells }));
    if (!this.handout?.strangeness(notebook)) this.handout?.markSaved(notebook);
    const dropped = notebook.cells.filter(({ outputs }, index) => outdated[index] && outputs?.length).length;
    const remark = dropped > 0 ? `, without the outdated outputs of ${countOf(dropped, 'cell')}` : '';
    notify(`Saved ${file} among your downloads${remark}.`);
  }
}
