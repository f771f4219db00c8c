import type { DataFrame } from '../frames';
import type { TableOptions } from './table';

/** A label in its parts, the outermost group first: the column `Model sd` is `['Model', 'sd']`. */
export type Path = readonly string[];

/** A standard error, with the value that it belongs to. It lapses if that cell of the frame is changed. */
export interface Estimate {
  readonly value: unknown;
  readonly error: number;
}

/** What the kit knows of a frame that danfo has no place for. All of it is by label. */
export interface Annotations {
  readonly columns?: ReadonlyMap<string, Path>;
  readonly rows?: ReadonlyMap<string, Path>;
  /** By row, and then by column. */
  readonly estimates?: ReadonlyMap<string, ReadonlyMap<string, Estimate>>;
  /** Defaults, which the user's options override. */
  readonly options?: TableOptions;
}

const known = new WeakMap<DataFrame, Annotations>();

/** The methods of danfo whose result has the labels of its source, or some of them. */
const KEEPING_LABELS = [
  ...(['loc', 'iloc', 'head', 'tail', 'query', 'drop', 'dropNa', 'sortValues', 'sortIndex', 'copy'] as const),
  ...(['add', 'sub', 'mul', 'div', 'abs', 'round', 'fillNa', 'addColumn'] as const),
];

export function annotationsOf(frame: DataFrame): Annotations {
  return known.get(frame) ?? {};
}

/** Makes a frame's methods hand on its groups and errors. A title or a note might not be true of their results. */
function handOn(frame: DataFrame): void {
  for (const name of KEEPING_LABELS) {
    const method = frame[name] as (...given: unknown[]) => DataFrame | undefined;
    const value = (...given: unknown[]): unknown => {
      const result = method.apply(frame, given);
      const { columns, rows, estimates } = annotationsOf(frame);
      return result && result !== frame && !result.$isSeries ? annotate(result, { columns, rows, estimates }) : result;
    };
    Object.defineProperty(frame, name, { value, configurable: true, writable: true });
  }
}

/** Adds to what is known of a frame, and returns the frame. */
export function annotate(frame: DataFrame, annotations: Annotations): DataFrame {
  if (!known.has(frame)) handOn(frame);
  known.set(frame, { ...annotationsOf(frame), ...annotations });
  return frame;
}
