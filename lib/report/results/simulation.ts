import type { GivenShocks } from '../../analysis/simulation/given-shocks';
import type { Path } from '../../analysis/simulation/path';
import * as analysis from '../../analysis/simulation/simulate';
import { Solution } from '../../solvers/solution';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError } from '../../support/errors';
import type { Figure } from '../figures/figure';
import type { PlotOptions } from '../figures/plot';
import type { DataFrame } from '../frames';
import { annotate } from '../tables/annotations';
import {
  chosenAmong,
  type Column,
  forEachSolution,
  frameOfColumns,
  inPercent,
  type NamedResult,
  panelsOverTime,
  percentFactor,
  restOf,
  titleOf,
  withMethods,
} from './series-frame';

/**
 * Which simulated series to give, and in which units.
 * @example const some: SimulationChoice = { variables: ['y', 'e'], path: 0, percent: ['y'] };
 */
export interface SimulationChoice {
  /** Variables or shocks: all variables, by default. */
  readonly variables?: readonly string[];
  /** The index of one path, from 0. By default a frame has all paths, and a figure the first. */
  readonly path?: number;
  /**
   * The variables to give as deviations from the steady state, in per cent of it. With `true`, those that stay positive.
   * That is the default in a figure, and a frame is in the model's units.
   */
  readonly percent?: boolean | readonly string[];
}

/**
 * A simulation as a frame and as a figure. Periods count from 1.
 * @example const history: SimulationViews = simulate(perturb(growth), { periods: 100 });
 */
export interface SimulationViews {
  /** A row for each period and a column for each variable. Several paths are stacked, and named by `Path` and `Period`. */
  toFrame(options?: SimulationChoice): DataFrame;
  /** A panel for each variable, with a line for each solution. It also takes the options of `plot`. */
  plot(options?: SimulationChoice & PlotOptions): Figure;
}

type Run = NamedResult<analysis.Simulation>;

/** A simulation that ends a cell shows no more than this of its first path. */
const MOST_SHOWN_PERIODS = 10_000;

/** The paths that stayed finite under every solution, or the one that was chosen, for each solution. */
function pathsOf(runs: readonly Run[], chosen?: number): Path[][] {
  const [{ paths, explosive }] = runs.map(({ result }) => result);
  if (chosen !== undefined) checkInteger('The path', chosen, 0, paths.length + explosive.length - 1);
  const lost = new Set(runs.flatMap(({ result }) => result.explosive));
  const kept = runs.map(({ result }) =>
    result.paths.filter(({ index }) => !lost.has(index) && index === (chosen ?? index)),
  );
  if (kept[0].length > 0) return kept;
  throw new ComputationError(
    chosen === undefined ? 'Each path exploded under one of the solutions.' : `Path ${chosen} exploded.`,
  );
}

/** Each chosen variable's series, by solution. */
function select(
  runs: readonly Run[],
  paths: readonly Path[][],
  choice: SimulationChoice,
): { variable: string; isPercent: boolean; lines: [string, Float64Array][] }[] {
  const namesOf = ({ solution: { model } }: Run): string[] => [
    ...model.variables,
    ...(choice.variables ? model.shocks : []),
  ];
  const variables = chosenAmong('variable', runs.map(namesOf), choice.variables);
  const seriesOf = (variable: string): [Run, Float64Array][] =>
    runs.flatMap((run, i) =>
      namesOf(run).includes(variable) ? [[run, new analysis.Simulation(paths[i], [], 0).series(variable)]] : [],
    );
  const isNatural = (variable: string): boolean =>
    seriesOf(variable).every(
      ([{ solution }, values]) => restOf(solution, variable) > 0 && values.every((value) => value > 0),
    );
  const scaled = inPercent(variables, choice.percent ?? false, isNatural);
  return variables.map((variable) => ({
    variable,
    isPercent: scaled.has(variable),
    lines: seriesOf(variable).map(([{ name, solution }, values]) => {
      if (!scaled.has(variable)) return [name, values];
      const [factor, rest] = [percentFactor(solution, variable), restOf(solution, variable)];
      return [name, values.map((value) => factor * (value - rest))];
    }),
  }));
}

function viewsOf(runs: readonly Run[], isOverlay: boolean): SimulationViews {
  const models = runs.map(({ solution }) => solution.model);
  const columnsOf = (paths: readonly Path[][], choice: SimulationChoice): Column[] => {
    const chosen = select(runs, paths, choice);
    return runs.flatMap((run) =>
      chosen.flatMap(({ variable, lines }) =>
        lines
          .filter(([name]) => name === run.name)
          .map(([name, values]): Column => [isOverlay ? [name, variable] : [variable], values]),
      ),
    );
  };
  const firstPaths = (chosen?: number): Path[][] => pathsOf(runs, chosen).map((own) => own.slice(0, 1));
  const views: SimulationViews = {
    toFrame(choice = {}) {
      checkOptions(choice, ['variables', 'path', 'percent']);
      const paths = pathsOf(runs, choice.path);
      const columns = columnsOf(paths, choice);
      if (paths[0].length === 1) return annotate(frameOfColumns(columns), { options: { index: 'Period' } });
      const [{ periods }] = paths[0];
      const rows = Array.from(columns[0][1], (_, row) => row);
      const unused = (name: string): string =>
        columns.some(([path]) => path.join(' ') === name) ? `${name} number` : name;
      const ofPath: Column = [[unused('Path')], rows.map((row) => paths[0][Math.floor(row / periods)].index)];
      return frameOfColumns([ofPath, [[unused('Period')], rows.map((row) => 1 + (row % periods))], ...columns], rows);
    },
    plot({ variables, path, percent = true, ...own } = {}) {
      const paths = firstPaths(path);
      const panels = select(runs, paths, { variables, percent }).map(({ variable, isPercent, lines }) => ({
        title: titleOf(models, variable),
        yLabel: isPercent ? '% from steady state' : 'Level',
        lines: Object.fromEntries(lines),
        ...(isPercent && { horizontal: [0] }),
      }));
      return panelsOverTime(`A simulation of ${models[0].name}`, paths[0][0].periods, panels, own);
    },
  };
  const preview = (): DataFrame => {
    const [paths] = runs.map(({ result }) => result.paths);
    const cut = columnsOf(firstPaths(), {}).map(([path, values]): Column => [
      path,
      (values as Float64Array).subarray(0, MOST_SHOWN_PERIODS),
    ]);
    const notes = [
      paths.length > 1 && `This is the first of ${paths.length} paths.`,
      paths[0].periods > MOST_SHOWN_PERIODS &&
        `These are the first ${MOST_SHOWN_PERIODS} of ${paths[0].periods} periods.`,
    ];
    const options = {
      title: `A simulation of ${models[0].name}`,
      index: 'Period',
      note: notes.filter(Boolean).join(' '),
    };
    return annotate(frameOfColumns(cut), { options });
  };
  return Object.assign(views, { preview });
}

/**
 * Simulates any solution under normal shocks, on a Markov chain, or under shocks that you give. It stores up to 2 GB;
 * `mapPaths` has no such limit. Several solutions, given by name, face the same draws and share one frame and one figure.
 * @example
 * simulate(perturb(growth, { order: 3 }), { paths: 100, periods: 500, pruning: true }).series('k');
 * simulate(perturb(growth), { shocks: { e: [-2, -1] }, periods: 40 }).plot();
 */
export function simulate(
  solution: Solution,
  options: analysis.SimulationOptions | GivenShocks,
): analysis.Simulation & SimulationViews;
export function simulate(
  solutions: Readonly<Record<string, Solution>>,
  options: analysis.SimulationOptions | GivenShocks,
): SimulationViews;
export function simulate(
  source: Solution | Readonly<Record<string, Solution>>,
  options: analysis.SimulationOptions | GivenShocks,
): SimulationViews {
  if (source instanceof Solution) {
    const result = analysis.simulate(source, options);
    return withMethods(result, viewsOf([{ name: 'Path', solution: source, result }], false));
  }
  return viewsOf(
    forEachSolution(source, (solution) => analysis.simulate(solution, options)),
    true,
  );
}
