import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { Annotation, EditorState, type Extension, StateEffect, StateField, Transaction } from '@codemirror/state';
import { Decoration, type DecorationSet, EditorView, keymap, type ViewUpdate } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: 'var(--note)' },
  { tag: [tags.string, tags.regexp], color: 'var(--good)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--bad)' },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName)], color: 'var(--fair)' },
  { tag: [tags.typeName, tags.className, tags.meta], color: 'var(--warn)' },
  { tag: tags.comment, color: 'var(--muted)', fontStyle: 'italic' },
]);

const setFault = StateEffect.define<number>();

/** The line at which the code failed, marked until the text changes. */
const faultyLine = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const effect = effects.find((candidate) => candidate.is(setFault));
    if (!effect) return docChanged ? Decoration.none : marks;
    if (!(effect.value >= 1 && effect.value <= newDoc.lines)) return Decoration.none;
    return Decoration.set(Decoration.line({ class: 'faulty' }).range(newDoc.line(effect.value).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function markLine(editor: EditorView, line: number | undefined): void {
  editor.dispatch({ effects: setFault.of(line ?? 0) });
}

/** More characters than a key or a completion takes away. */
const DRASTIC_CHARACTERS = 20;

const byPage = Annotation.define<true>();

/** Changes the text for the page, not for the reader. Only what differs is replaced, so that the cursor stays. */
export function setText(editor: EditorView, text: string): void {
  const old = editor.state.doc.toString();
  const wanted = editor.state.toText(text).toString();
  if (wanted === old) return;
  const shortest = Math.min(old.length, wanted.length);
  let [from, tail] = [0, 0];
  while (from < shortest && old[from] === wanted[from]) from++;
  while (from + tail < shortest && old.at(-1 - tail) === wanted.at(-1 - tail)) tail++;
  const changes = { from, to: old.length - tail, insert: wanted.slice(from, wanted.length - tail) };
  editor.dispatch({ changes, annotations: [byPage.of(true), Transaction.addToHistory.of(false)] });
}

function report({ docChanged, changes, state, transactions }: ViewUpdate, onChange: EditorOptions['onChange']): void {
  if (!docChanged || transactions.every((one) => one.annotation(byPage))) return;
  let removed = 0;
  changes.iterChangedRanges((from, to) => (removed += to - from));
  onChange(state.doc.toString(), removed > DRASTIC_CHARACTERS);
}

export interface EditorOptions {
  readonly text: string;
  /** Its name for a screen reader. */
  readonly label: string;
  readonly locked?: boolean;
  readonly extensions: Extension;
  /** `isDrastic` if much of the text has gone at once, as when something is pasted over it. */
  onChange(text: string, isDrastic: boolean): void;
}

/** A CodeMirror editor in place of what `place` holds. Tab leaves it, so that a keyboard is never trapped. */
export function createEditor(place: HTMLElement, options: EditorOptions): EditorView {
  const { text, label, locked = false, extensions, onChange } = options;
  place.replaceChildren();
  return new EditorView({
    parent: place,
    doc: text,
    extensions: [
      extensions,
      [history(), indentOnInput(), bracketMatching(), closeBrackets(), syntaxHighlighting(COLOURS), faultyLine],
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      EditorState.readOnly.of(locked),
      EditorView.contentAttributes.of({ 'aria-label': label }),
      EditorView.updateListener.of((update) => report(update, onChange)),
    ],
  });
}
