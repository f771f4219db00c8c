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

const known = new WeakMap<object, Annotations>();

export function annotationsOf(frame: object): Annotations {
  return known.get(frame) ?? {};
}

/** Adds to what is known of a frame, and returns the frame. */
export function annotate<Frame extends object>(frame: Frame, annotations: Annotations): Frame {
  known.set(frame, { ...annotationsOf(frame), ...annotations });
  return frame;
}

/** Gives a frame the groups and errors of the one that it was made from. A title or a note might no longer be true. */
export function handOn<Frame extends object>(source: object, derived: Frame): Frame {
  return known.has(source) ? annotate(derived, { ...annotationsOf(source), options: undefined }) : derived;
}
