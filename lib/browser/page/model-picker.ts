import { type EditorView, lineNumbers } from '@codemirror/view';
import { MOST_CHARACTERS, readSource } from '../../dynare/text/source';
import { InputError, messageOf } from '../../support/errors';
import { useHost } from '../../support/host';
import type { ModelSource } from '../protocol';
import { button, chooser, download, element, fileButton, find, onDrop } from './dom';
import { dynareLanguage } from './dynare-language';
import { createEditor, markLine } from './editor';
import { notify } from './notice';
import { Stored } from './storage';

const OWN_FILE = 'your .mod file';
const FIRST_ECONOMY = 'growth';
const UNNAMED = 'model.mod';
const TYPING_PAUSE_MS = 600;

/** The text of a Dynare file, in whatever encoding it was saved. */
function decode(name: string, bytes: Uint8Array): string {
  const restore = useHost({ fileSize: () => bytes.length, readBytes: () => bytes });
  try {
    return readSource(name);
  } finally {
    restore();
  }
}

/** The first .mod file that no other includes. */
function mainFileOf(files: ReadonlyMap<string, Uint8Array>): ModelSource | undefined {
  const models = [...files]
    .filter(([file]) => /\.(mod|dyn)(\.txt)?$/i.test(file))
    .map(([file, bytes]) => ({ file, text: decode(file, bytes) }));
  const includes = models.flatMap(({ text }) => text.match(/@#\s*include.*/g) ?? []).join();
  return models.find(({ file }) => !includes.includes(`"${file}"`));
}

export interface PickerListener {
  onFiles(files: ReadonlyMap<string, Uint8Array>): void;
  onSource(): void;
}

/** The ways to give the playground a model: a list of economies, an editor, files and the clipboard. */
export class ModelPicker {
  readonly controls: readonly HTMLElement[];
  readonly file: HTMLElement;
  source: ModelSource;
  private readonly ownFile = new Stored<ModelSource>('dsge-kit:model');
  private readonly editor: EditorView;
  /** The text that was last put in the editor for the reader. */
  private shownText = '';
  private typing?: ReturnType<typeof setTimeout>;

  constructor(
    economies: readonly string[],
    private readonly listener: PickerListener,
  ) {
    this.source = this.ownFile.read() ?? { economy: FIRST_ECONOMY };
    this.controls = [
      chooser('Model', [...economies, OWN_FILE], FIRST_ECONOMY, (name) => this.choose(name)),
      fileButton('Open a .mod file', '', (files) => this.take(files)),
      element('span', {}, 'or drop or paste one'),
    ];
    const place = element('div', { class: 'source' });
    this.file = element(
      'details',
      { class: 'model-file' },
      element('summary', {}, 'The model as a Dynare file: edit it, or paste your own'),
      place,
      element(
        'p',
        { class: 'tools' },
        button('Save the file', () => download(this.fileName, this.editor.state.doc.toString())),
      ),
    );
    this.editor = createEditor(place, {
      text: '',
      label: 'Dynare file',
      extensions: [dynareLanguage, lineNumbers()],
      onChange: (text) => this.onTyping(text),
    });
    onDrop((files) => this.take(files));
    addEventListener('paste', ({ target, clipboardData }) => {
      const text = clipboardData?.getData('text') ?? '';
      const isTyping = target instanceof Element && target.closest('input, .source');
      if (!isTyping && text.includes('model')) this.load({ file: UNNAMED, text });
    });
  }

  private get fileName(): string {
    return 'file' in this.source ? this.source.file : `${this.source.economy}.mod`;
  }

  load(source: ModelSource = this.source): void {
    clearTimeout(this.typing);
    this.source = source;
    (find('select', this.controls[0]) as HTMLSelectElement).value = 'economy' in source ? source.economy : OWN_FILE;
    if ('text' in source) {
      this.ownFile.write(source);
      this.showText(source.text);
    }
    this.listener.onSource();
  }

  showText(text: string): void {
    const { state } = this.editor;
    this.shownText = state.toText(text).toString();
    if (this.shownText === state.doc.toString()) return;
    this.editor.dispatch({ changes: { from: 0, to: state.doc.length, insert: text } });
  }

  /** Opens the editor, and marks the line that an error names. */
  showFault(message: string): void {
    this.file.setAttribute('open', '');
    markLine(this.editor, Number(/^, line (\d+)/.exec(message.split(this.fileName)[1] ?? '')?.[1]));
  }

  private choose(name: string): void {
    if (name !== OWN_FILE) return this.load({ economy: name });
    this.file.setAttribute('open', '');
    this.load(this.ownFile.read() ?? { file: this.fileName, text: this.shownText });
  }

  private onTyping(text: string): void {
    clearTimeout(this.typing);
    if (text === this.shownText) return;
    const source = { file: this.fileName, text };
    this.ownFile.write(source);
    this.typing = setTimeout(() => this.load(source), TYPING_PAUSE_MS);
  }

  private async take(chosen: readonly File[]): Promise<void> {
    try {
      const files = new Map<string, Uint8Array>();
      for (const file of chosen) {
        if (file.size > MOST_CHARACTERS)
          throw new InputError(`${file.name} is larger than the limit of ${MOST_CHARACTERS / 1e6} MB.`);
        files.set(file.name, new Uint8Array(await file.arrayBuffer()));
      }
      const main = mainFileOf(files);
      if (!main) notify('None of these is a .mod file, so they are kept for the model to include.');
      this.listener.onFiles(files);
      this.load(main);
    } catch (error) {
      notify(messageOf(error));
    }
  }
}
