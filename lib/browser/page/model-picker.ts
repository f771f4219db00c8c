import { type EditorView, lineNumbers } from '@codemirror/view';
import { MOST_CHARACTERS } from '../../dynare/text/source';
import { InputError, messageOf } from '../../support/errors';
import { listNames } from '../../support/spelling';
import type { ModelSource } from '../protocol';
import { button, chooser, download, element, fileButton, onDrop } from './dom';
import { dynareLanguage } from './dynare-language';
import { createEditor, markLine, setText } from './editor';
import type { Setup } from './experiment-panel';
import { notify } from './notice';
import {
  decode,
  EMPTY_SHELF,
  fileNamed,
  freeName,
  parseShelf,
  releasedShelf,
  type Shelf,
  textsOf,
  withFile,
  withOpened,
} from './shelf';
import { Versions } from './versions';

const TYPING_PAUSE_MS = 600;
/** Pasted text is taken for a Dynare file if it has a model block. */
const MODEL_BLOCK = /\bmodel\s*(\([^;]*\))?\s*;[^]*\bend\s*;/i;

export interface PickerListener {
  onSource(): void;
  /** The text of the model with the settings that are on the screen, if any differ from its own. */
  changedText(): Promise<string | undefined>;
}

/** The ways to give the playground a model: a list of economies and files, an editor, and the clipboard. */
export class ModelPicker {
  readonly controls: readonly HTMLElement[];
  readonly file: HTMLElement;
  readonly versions: Versions<Shelf>;
  /** Each tab shows a model of its own choice. */
  private chosen: string;
  /** The source and the settings that were last put on the page. */
  private shown = '';
  /** Files that were opened before there was a model to include them. */
  private readonly waiting = new Map<string, string>();
  private readonly list = element('span');
  private readonly includes = element('p', { class: 'files' });
  private readonly remover = button('Remove it from the list', () => this.remove());
  private readonly editor: EditorView;
  private typing?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly economies: readonly string[],
    private readonly listener: PickerListener,
  ) {
    this.versions = new Versions('playground', {
      blank: EMPTY_SHELF,
      parse: parseShelf,
      released: releasedShelf,
      describe: ({ files }) => listNames(files.map(({ file }) => file)) || 'no files',
      textsOf,
      show: (shelf, origin) => {
        if (origin === 'history') this.chosen = shelf.chosen;
        if (this.shown !== JSON.stringify([this.source, this.setup])) this.load();
        else this.showList();
      },
    });
    this.chosen = this.versions.current.chosen;
    this.controls = [
      this.list,
      fileButton('Open a .mod file', '', (files) => this.take(files)),
      element('span', {}, 'or drop or paste one'),
    ];
    const place = element('div', { class: 'source' });
    this.file = element(
      'details',
      { class: 'model-file' },
      element('summary', {}, 'The model as a Dynare file: edit it, or save it'),
      place,
      element(
        'p',
        { class: 'tools' },
        button('Save the file', () => this.save()),
        this.remover,
      ),
      this.includes,
    );
    this.editor = createEditor(place, {
      text: '',
      label: 'Dynare file',
      extensions: [dynareLanguage, lineNumbers()],
      onChange: (text, isDrastic) => this.onTyping(text, isDrastic),
    });
    onDrop((files) => this.take(files));
    addEventListener('paste', ({ target, clipboardData }) => {
      const text = clipboardData?.getData('text') ?? '';
      if (target instanceof Element && target.closest('input, .source')) return;
      if (!MODEL_BLOCK.test(text)) return notify('What you pasted has no model block, so it is not a Dynare file.');
      this.keep(withFile(this.shelf, { file: freeName(this.shelf, 'model'), text, includes: {} }));
      this.load();
    });
  }

  private get shelf(): Shelf {
    const { current } = this.versions;
    const isThere = this.economies.includes(this.chosen) || fileNamed(current, this.chosen);
    return { ...current, chosen: isThere ? this.chosen : EMPTY_SHELF.chosen };
  }

  get source(): ModelSource {
    const { shelf } = this;
    return fileNamed(shelf, shelf.chosen) ?? { economy: shelf.chosen };
  }

  get setup(): Setup | undefined {
    const { setups, chosen } = this.shelf;
    return setups[chosen];
  }

  private get fileName(): string {
    return 'file' in this.source ? this.source.file : `${this.source.economy}.mod`;
  }

  keepSetup(setup: Setup): void {
    const { shelf } = this;
    this.keep({ ...shelf, setups: { ...shelf.setups, [shelf.chosen]: setup } });
  }

  private keep(shelf: Shelf, occasion?: string): void {
    this.chosen = shelf.chosen;
    this.versions.edit(shelf, occasion);
    this.shown = JSON.stringify([this.source, this.setup]);
  }

  /** Takes a change that drops some of the reader's text, and offers to undo it. */
  private replace(shelf: Shelf, event: string, notice: string): void {
    const before = this.shelf;
    this.chosen = shelf.chosen;
    this.versions.replace(shelf, event);
    notify(notice, ['Undo', () => this.versions.restore(before)]);
  }

  /** Puts the chosen model on the page. */
  load(): void {
    clearTimeout(this.typing);
    this.shown = JSON.stringify([this.source, this.setup]);
    this.showList();
    if ('text' in this.source) this.showText(this.source.text);
    this.listener.onSource();
  }

  private showList(): void {
    const { shelf, source } = this;
    const names = [...this.economies, ...shelf.files.map(({ file }) => file)];
    const list = this.list.querySelector('select');
    // A list that is made again would lose the focus under the arrow keys.
    if (list && String([...list.options].map(({ value }) => value)) === String(names)) list.value = shelf.chosen;
    else this.list.replaceChildren(chooser('Model', names, shelf.chosen, (name) => this.choose(name)));
    this.remover.hidden = 'economy' in source;
    const includes = Object.entries('includes' in source ? source.includes : {});
    this.includes.replaceChildren(
      ...includes.map(([name, text]) =>
        button(name, () => download(name, text), { title: 'Download this included file' }),
      ),
    );
  }

  showText(text: string): void {
    setText(this.editor, text);
  }

  /** Opens the editor, and marks the line that an error names. */
  showFault(message: string): void {
    this.file.setAttribute('open', '');
    markLine(this.editor, Number(/^, line (\d+)/.exec(message.split(this.fileName)[1] ?? '')?.[1]));
  }

  private choose(chosen: string): void {
    this.keep({ ...this.shelf, chosen });
    this.load();
  }

  /** Typing in an economy's text makes a new file of it, with the same settings. */
  private onTyping(text: string, isDrastic: boolean): void {
    const { shelf, source, setup } = this;
    const file = 'file' in source ? { ...source, text } : { file: freeName(shelf, source.economy), text, includes: {} };
    const setups = { ...shelf.setups, [file.file]: setup };
    this.keep({ ...withFile(shelf, file), setups }, isDrastic ? 'Before text was replaced or deleted' : undefined);
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.load(), TYPING_PAUSE_MS);
  }

  private remove(): void {
    const { chosen, files, setups } = this.shelf;
    const rest = { files: files.filter(({ file }) => file !== chosen), setups: { ...setups, [chosen]: undefined } };
    this.replace({ ...EMPTY_SHELF, ...rest }, `removing ${chosen}`, `${chosen} is removed from the list.`);
    this.load();
  }

  private async save(): Promise<void> {
    const { fileName } = this;
    const typed = this.editor.state.doc.toString();
    const changed = await this.listener.changedText().catch((error: unknown) => {
      notify(`The file is saved as it is typed, without your settings. ${messageOf(error)}`);
    });
    download(fileName, changed ?? typed);
    if (changed) notify(`Saved ${fileName}, with the parameters and options that you have set.`);
  }

  private async take(chosen: readonly File[]): Promise<void> {
    try {
      for (const file of chosen) {
        if (file.size > MOST_CHARACTERS)
          throw new InputError(`${file.name} is larger than the limit of ${MOST_CHARACTERS / 1e6} MB.`);
        const text = decode(file.name, new Uint8Array(await file.arrayBuffer()));
        if (text.includes('\0')) throw new InputError(`${file.name} is not a text file. Give a Dynare .mod file.`);
        this.waiting.set(file.name, text);
      }
      const before = this.shelf;
      const after = withOpened(before, this.waiting);
      const names = listNames([...this.waiting.keys()]);
      if (!after) return notify(`The next .mod file that you open can include ${names}.`);
      if (textsOf(before).every((text) => textsOf(after).includes(text))) this.keep(after);
      else this.replace(after, `opening ${names}`, `Opened ${names}, in place of the version that was here.`);
      this.waiting.clear();
      this.load();
    } catch (error) {
      this.waiting.clear();
      notify(messageOf(error));
    }
  }
}
