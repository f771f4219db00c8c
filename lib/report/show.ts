import { checkOptions } from '../support/checks';
import { InputError } from '../support/errors';
import { display } from './display';
import { displayFigure, type Figure, isFigure, toFigure } from './figures/figure';
import type { PlotlyFigure } from './figures/plotly-figure';
import { type FrameLike, isFrame, isTabular } from './frames';
import { markdownToLatex } from './markdown-latex';
import { displayFrame } from './tables/display';
import { TABLE_OPTIONS, type TableOptions } from './tables/table';

/** Anything that can describe itself in Markdown, with mathematics between dollar signs. */
export interface Typeset {
  toMarkdown(): string;
}

/** A result too large to show whole gives a part of itself. */
interface Previewed {
  preview(): FrameLike | string;
}

const isTypeset = (value: unknown): value is Typeset =>
  typeof (value as Typeset | undefined)?.toMarkdown === 'function';

let shownByItsMaker: unknown;

/** Marks a result that has just been displayed, so that a cell which ends in it does not show it twice. */
export function justShown<Result>(result: Result): Result {
  return (shownByItsMaker = result);
}

/** Whether a cell that ends in this value has nothing more to show. It is asked once, at the end of each cell. */
export function hasNothingToShow(value: unknown): boolean {
  const isRepeat = value === shownByItsMaker;
  shownByItsMaker = undefined;
  return value === undefined || value === null || isRepeat;
}

/** Whether a cell that ends in this value shows it as `show` does. Anything else is printed. */
export function isShowable(value: unknown): value is FrameLike | Figure | PlotlyFigure | Typeset {
  return isFigure(value) || isFrame(value) || isTabular(value) || isTypeset(value);
}

/**
 * How `show` presents a value, and what `dsge-kit export` calls it.
 * @example const options: ShowOptions = { title: 'Run times', name: 'run-times', timing: true };
 */
export interface ShowOptions extends TableOptions {
  /** The stem of its files in `dsge-kit export`. The default comes from the title. */
  readonly name?: string;
  /** It holds run times, so it may differ from run to run. */
  readonly timing?: boolean;
}

/**
 * Shows a frame, a result such as moments, a record of rows or of numbers, a figure or a Plotly spec, a string of
 * Markdown, or an object with `toMarkdown()`. Outside a notebook it prints plain text.
 * @example show(growth.steadyState(), { title: 'Steady state', decimals: 3 });
 */
export function show(
  value: FrameLike | Readonly<Record<string, number | string>> | Figure | PlotlyFigure | Typeset | string,
  options: ShowOptions = {},
): void {
  checkOptions(options, [...TABLE_OPTIONS, 'name', 'timing']);
  const tags = { ...(options.name && { name: options.name }), ...(options.timing && { timing: true as const }) };
  if (isFigure(value)) return displayFigure(toFigure(value), tags);
  if (isTabular(value) && 'preview' in value) return show((value as Previewed).preview(), options);
  if (typeof value === 'string' || (isTypeset(value) && !isTabular(value))) {
    const markdown = typeof value === 'string' ? value : value.toMarkdown();
    const hasEquations = typeof value !== 'string' && markdown.includes('$$');
    const bundle = { 'text/markdown': markdown, 'text/plain': markdown };
    const forms = hasEquations ? { ...bundle, 'text/latex': markdownToLatex(markdown) } : bundle;
    return display(forms, options.timing ? tags : undefined);
  }
  if (typeof value !== 'object' || value === null) {
    throw new InputError(`Cannot show ${String(value)}. Give a frame, a record, a figure, a model or Markdown.`);
  }
  displayFrame(value as FrameLike, options, tags);
}
