import type { Model } from '../../model/model';
import { Solution } from '../../solvers/solution';
import { checkChoice } from '../../support/checks';
import { InputError } from '../../support/errors';
import { danfo } from '../danfo';
import type { Figure } from '../figures/figure';
import { type PanelOptions, plot, type PlotOptions } from '../figures/plot';
import type { DataFrame } from '../frames';
import { annotate, type Path } from '../tables/annotations';

// What the results that hold series share: their frames, and their figures with a panel for each variable.

const MOST_CELLS = 20_000_000;
const MOST_PANELS = 36;

/** A column of a frame, under its groups. */
export type Column = readonly [path: Path, values: ArrayLike<number>];

/** A frame of columns of one length. Its rows are numbered from 1 unless they are given labels. */
export function frameOfColumns(columns: readonly Column[], index?: (string | number)[]): DataFrame {
  if (columns.length === 0) throw new InputError('There is nothing to put in a frame: no shock has a variance.');
  const { length } = columns[0][1];
  if (length * columns.length > MOST_CELLS)
    throw new InputError(
      `The frame would have more than ${MOST_CELLS} cells. Ask for fewer variables, or for one path.`,
    );
  const paths = new Map(columns.map(([path]) => [path.join(' '), path]));
  const rows = Array.from({ length }, (_, row) => columns.map(([, values]) => values[row]));
  const labels = { index: index ?? rows.map((_, row) => row + 1), columns: [...paths.keys()] };
  return annotate(new (danfo().DataFrame)(rows, labels), { columns: paths });
}

/** Gives a result methods that leave its fields as they are, for whoever copies, compares or saves it. */
export function withMethods<Result extends object, Methods extends object>(
  result: Result,
  methods: Methods,
): Result & Methods {
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(result, name, { value });
  return result as Result & Methods;
}

/** What was computed for one solution, under the name that frames and figures give it. */
export interface NamedResult<Result> {
  readonly name: string;
  readonly solution: Solution;
  readonly result: Result;
}

/** A result for each of some solutions, which are given by name and must be at least one. */
export function forEachSolution<Result>(
  solutions: Readonly<Record<string, Solution>>,
  compute: (solution: Solution) => Result,
): NamedResult<Result>[] {
  const entries = Object.entries(solutions ?? {});
  if (entries.length > 0 && !Array.isArray(solutions) && entries.every(([, one]) => one instanceof Solution))
    return entries.map(([name, solution]) => ({ name, solution, result: compute(solution) }));
  throw new InputError('Give a solution, such as perturb(model), or several by name: { Linear: one, Global: other }.');
}

/** The names that were chosen, or else all that any of the lists has. */
export function chosenAmong(kind: string, lists: readonly (readonly string[])[], chosen?: readonly string[]): string[] {
  const all = [...new Set(lists.flat())];
  if (chosen !== undefined && !(Array.isArray(chosen) && chosen.length > 0))
    throw new InputError(`Give the ${kind}s as a list, such as ['${all[0]}'].`);
  return chosen ? [...new Set(chosen.map((name) => checkChoice(kind, name, all)))] : all;
}

/** The variables to give in per cent of their steady state: those that `percent` lists, or all for which `isNatural`. */
export function inPercent(
  variables: readonly string[],
  percent: boolean | readonly string[],
  isNatural: (name: string) => boolean,
): Set<string> {
  if (typeof percent === 'boolean') return new Set(variables.filter((name) => percent && isNatural(name)));
  return new Set(percent.length === 0 ? [] : chosenAmong('variable', [variables], percent));
}

/** The value at which a solution's variable rests. A shock rests at 0. */
export function restOf({ model, space }: Solution, name: string): number {
  return model.variables.includes(name) ? space.origin[model.indexOf(name)] : 0;
}

/** The factor that turns a variable's deviations into per cent of its steady state. */
export function percentFactor(solution: Solution, name: string): number {
  const rest = restOf(solution, name);
  if (rest === 0) throw new InputError(`${name} is 0 in the steady state, so it cannot be given in per cent of that.`);
  return 100 / Math.abs(rest);
}

/** "Output (y)", if a model describes its variable. */
export function titleOf(models: readonly Model[], name: string): string {
  const [description] = models.flatMap(({ structure }) => structure.specification.labels.get(name)?.description ?? []);
  return description && description !== name
    ? `${description[0].toUpperCase()}${description.slice(1)} (${name})`
    : name;
}

/** A figure of panels over periods 1, 2, …. The user's own options for the figure come last. */
export function panelsOverTime(
  title: string,
  periods: number,
  panels: readonly PanelOptions[],
  own: PlotOptions,
): Figure {
  if (panels.length > MOST_PANELS)
    throw new InputError(
      `The figure would have ${panels.length} panels, and the limit is ${MOST_PANELS}. Choose some, as in { variables: ['y', 'c'] }.`,
    );
  return plot({
    title,
    x: Array.from({ length: periods }, (_, t) => t + 1),
    xLabel: 'Period',
    markers: periods === 1,
    columns: panels.length === 4 ? 2 : 3,
    panels: panels.map(({ yLabel, ...panel }) => ({ ...panel, yLabel: own.yLabel ?? yLabel })),
    ...own,
  });
}
