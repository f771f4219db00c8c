// How much of what a student's cells show is kept for the feedback page.
import type { Output } from '../jupyter/notebook';

const CELL_CHARACTERS = 3000;
const CELL_OUTPUTS = 20;
/** Some fifty figures. A page must stay small enough to be mailed. */
const NOTEBOOK_CHARACTERS = 8_000_000;
const CUT = '… (cut short)';

export function clip(text: string, length: number = CELL_CHARACTERS): string {
  if (text.length <= length) return text;
  // A copy, because a slice would keep the whole text in memory.
  return `${Buffer.from(text.slice(0, length)).toString()}\n${CUT}`;
}

const printed = (text: string, name = 'stdout'): Output => ({ output_type: 'stream', name, text });

/** Whether an output is more than plain text: a figure, a table or mathematics. */
export const isTypeset = (output: Output): boolean =>
  'data' in output && Object.keys(output.data).some((type) => type !== 'text/plain');

/** The room that one notebook has for its outputs. */
export class OutputBudget {
  private room = NOTEBOOK_CHARACTERS;

  /** The start of a cell's outputs. */
  keep(outputs: readonly Output[] = []): Output[] {
    const kept: Output[] = [];
    let textRoom = CELL_CHARACTERS;
    for (const output of outputs) {
      if (kept.length === CELL_OUTPUTS) return [...kept, printed(CUT)];
      if (isTypeset(output)) {
        const size = JSON.stringify(output).length;
        kept.push(size <= this.room ? output : printed('(This is too large to show.)'));
        if (size <= this.room) this.room -= size;
      } else if (textRoom > 0 && output.output_type !== 'error') {
        const { text, name } = 'data' in output ? { text: String(output.data['text/plain']), name: undefined } : output;
        kept.push(printed(clip(text, textRoom), name));
        textRoom -= text.length;
      }
    }
    return kept;
  }
}
