// Values that have labels are paired by label, as in a frame's arithmetic. Plain lists are paired by position.
import { InputError } from '../../support/errors';
import { entriesIn, type Numbers } from '../../support/numbers';
import type { Errors, Heights } from './options';

type Labels = readonly unknown[];

/** The row labels of a Series or a frame, unless they only count the rows. */
export function indexOf(values: unknown): Labels | undefined {
  const { index } = (values ?? {}) as { index?: unknown };
  return Array.isArray(index) && index.some((label, at) => label !== at) ? index : undefined;
}

/** Numbers by name, such as the standard deviations of `moments`, in the shape of a Series. Anything else stays as it is. */
export function labelled<Other>(given: Other): Other | Numbers {
  const values = typeof given === 'object' && given !== null && !entriesIn(given) ? Object.values(given) : [];
  const areNumbers = values.length > 0 && values.every((value) => typeof value === 'number');
  return areNumbers ? { index: Object.keys(given as object), values } : given;
}

/** Values, which an error calls `name`, in the order of some labels. A label with no value gets NaN. */
export function pairedWith(name: string, heights: Heights, labels?: Labels): Heights {
  const own = indexOf(heights)?.map(String);
  const values = entriesIn(heights);
  if (!own || !labels || !values || String(own) === String(labels)) return heights;
  const rows = new Map(own.map((label, at) => [label, values[at] as number]));
  if (rows.size < own.length) throw new InputError(`${name} repeat a row label. Give them as a plain list.`);
  if (!labels.some((label) => rows.has(String(label))))
    throw new InputError(`${name} have none of its row labels. Give them as a plain list.`);
  return labels.map((label) => rows.get(String(label)) ?? NaN);
}

export function pairedErrors(name: string, errors: Errors | undefined, labels?: Labels): Errors | undefined {
  const pair = (heights: unknown): Heights => pairedWith(`The errors of "${name}"`, heights as Heights, labels);
  const hasEnds = typeof errors === 'object' && errors !== null && 'lower' in errors;
  return hasEnds ? { ...errors, lower: pair(errors.lower), upper: pair(errors.upper) } : pair(errors);
}

/**
 * The labels by which a Series is paired with an `x`: the rows of an x that is itself a Series, or else its names or
 * dates if the Series has them all. Any other x gives the Series new labels, in order.
 */
export function labelsShared(name: string, x: unknown, heights: Heights): Labels | undefined {
  const own = new Set(indexOf(heights)?.map(String));
  const rows = indexOf(x);
  if (rows?.some((label) => own.has(String(label)))) {
    const stray = rows.find((label) => !own.has(String(label)));
    if (stray === undefined) return rows;
    throw new InputError(
      `"${name}" has no row ${String(stray)}, which its x has. To pair them by position, give x as a plain list.`,
    );
  }
  const names = Array.from(entriesIn(x) ?? []);
  return names.length > 0 && names.every((one) => typeof one === 'string' && own.has(one)) ? names : undefined;
}
