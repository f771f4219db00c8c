import * as analysis from '../../analysis/simulation/impulse-responses';
import { maxAbs } from '../../numerics/linear/dense';
import { Solution } from '../../solvers/solution';
import { checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import type { Figure } from '../figures/figure';
import type { PlotOptions } from '../figures/plot';
import type { DataFrame } from '../frames';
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
 * Which responses to give, and in which units.
 * @example const some: ResponseChoice = { variables: ['y', 'c'], percent: true };
 */
export interface ResponseChoice {
  /** All, by default. */
  readonly variables?: readonly string[];
  /** All that have a variance, by default. */
  readonly shocks?: readonly string[];
  /**
   * The variables to give in per cent of their steady state. With `true`, those whose steady state is positive and larger
   * than their response. That is the default in a figure, and a frame is in the model's units.
   */
  readonly percent?: boolean | readonly string[];
}

/**
 * Impulse responses as a frame and as a figure. The impulse arrives in period 1.
 * @example const responses: ResponseViews = impulseResponses(perturb(growth));
 */
export interface ResponseViews {
  /** A row for each period and a column for each variable, after the names of the solution and the shock if there are several. */
  toFrame(options?: ResponseChoice): DataFrame;
  /** A panel for each variable and shock, with a line for each solution. It also takes the options of `plot`. */
  plot(options?: ResponseChoice & PlotOptions): Figure;
}

type Run = NamedResult<analysis.ImpulseResponses>;

/** One variable's responses to one shock, by solution. */
interface Responses {
  readonly shock: string;
  readonly variable: string;
  readonly unit: string;
  readonly lines: [solution: string, values: number[]][];
}

/** A response is a difference of two levels, and has their rounding. */
const ROUNDING = 64 * Number.EPSILON;

function select(runs: readonly Run[], choice: ResponseChoice): Responses[] {
  const shocks = chosenAmong(
    'shock',
    runs.map(({ result }) => Object.keys(result.responses)),
    choice.shocks,
  );
  const variables = chosenAmong(
    'variable',
    runs.map(({ solution }) => solution.model.variables),
    choice.variables,
  );
  const having = (name: string): Run[] => runs.filter(({ solution }) => solution.model.variables.includes(name));
  const isNatural = (name: string): boolean =>
    having(name).every(
      ({ solution, result }) =>
        result.logs.includes(name) ||
        Object.values(result.responses).every((paths) => maxAbs(paths[name]) < restOf(solution, name)),
    );
  const scaled = inPercent(variables, choice.percent ?? false, isNatural);
  return shocks.flatMap((shock) =>
    variables.map((variable) => {
      const own = having(variable).filter(({ result }) => Object.hasOwn(result.responses, shock));
      const allInLogs = own.every(({ result }) => result.logs.includes(variable));
      const lines = own.map(({ name, solution, result }): [string, number[]] => {
        const isLog = result.logs.includes(variable);
        const level = isLog ? 1 : Math.abs(restOf(solution, variable));
        // Lines that share a panel must share a unit, so logs beside levels go back to levels, to first order.
        const ofLog = scaled.has(variable) ? 100 : allInLogs ? 1 : restOf(solution, variable);
        const factor = isLog ? ofLog : scaled.has(variable) ? percentFactor(solution, variable) : 1;
        const path = result.responses[shock][variable];
        return [name, maxAbs(path) > ROUNDING * level ? path.map((value) => factor * value) : path.map(() => 0)];
      });
      const unit = scaled.has(variable) ? '% from steady state' : allInLogs ? 'Log deviation' : 'Deviation';
      return { shock, variable, unit, lines };
    }),
  );
}

function viewsOf(runs: readonly Run[], isOverlay: boolean, size = 1): ResponseViews {
  const models = runs.map(({ solution }) => solution.model);
  const impulse = size === 1 ? 'one standard deviation' : `${size} standard deviations`;
  const views: ResponseViews = {
    toFrame(choice = {}) {
      checkOptions(choice, ['variables', 'shocks', 'percent']);
      const chosen = select(runs, choice);
      const hasSeveral = chosen.some(({ shock }) => shock !== chosen[0].shock);
      const columnsOf = (run: Run): Column[] =>
        chosen.flatMap(({ shock, variable, lines }) =>
          lines
            .filter(([name]) => name === run.name)
            .map(([name, values]): Column => [
              [...(isOverlay ? [name] : []), ...(hasSeveral ? [shock] : []), variable],
              values,
            ]),
        );
      return frameOfColumns(runs.flatMap(columnsOf));
    },
    plot({ variables, shocks, percent = true, ...own } = {}) {
      const chosen = select(runs, { variables, shocks, percent }).filter(({ lines }) => lines.length > 0);
      const shown = variables ? chosen : chosen.filter(({ lines }) => lines.some(([, values]) => values.some(Boolean)));
      if (shown.length === 0) throw new InputError('No variable responds to a shock, so there is nothing to draw.');
      const hasSeveral = shown.some(({ shock }) => shock !== shown[0].shock);
      const panels = shown.map(({ shock, variable, unit, lines }) => ({
        title: `${titleOf(models, variable)}${hasSeveral ? ` to ${shock}` : ''}`,
        yLabel: unit,
        lines: Object.fromEntries(lines),
        horizontal: [0],
      }));
      const title = `Responses to ${impulse} of ${hasSeveral ? 'each shock' : shown[0].shock}`;
      return panelsOverTime(title, shown[0].lines[0][1].length, panels, own);
    },
  };
  const logs = [...new Set(runs.flatMap(({ result }) => result.logs))].filter((name) =>
    runs.every(({ result }) => result.logs.includes(name)),
  );
  const note = `Each is measured against ${runs[0].result.baseline}.${logs.length > 0 ? ` In logs: ${logs.join(', ')}.` : ''}`;
  const tableOptions = { title: `Responses to a shock of ${impulse}`, index: 'Period', ...(!isOverlay && { note }) };
  return Object.assign(views, { tableOptions });
}

/**
 * The response of every variable to each shock. Above first order a response depends on the state and on later shocks,
 * so it is averaged over both (Koop, Pesaran and Potter 1996). Correlated shocks are made orthogonal in their order.
 * Several solutions, given by name, share one frame and one figure.
 * @example
 * impulseResponses(perturb(growth), { periods: 40 }).responses.e.c;
 * impulseResponses({ Benchmark: perturb(growth), Cautious: perturb(growth.with({ tau: 10 })) }).plot();
 */
export function impulseResponses(
  solution: Solution,
  options?: analysis.ImpulseOptions,
): analysis.ImpulseResponses & ResponseViews;
export function impulseResponses(
  solutions: Readonly<Record<string, Solution>>,
  options?: analysis.ImpulseOptions,
): ResponseViews;
export function impulseResponses(
  source: Solution | Readonly<Record<string, Solution>>,
  options: analysis.ImpulseOptions = {},
): ResponseViews {
  if (source instanceof Solution) {
    const result = analysis.impulseResponses(source, options);
    return withMethods(result, viewsOf([{ name: 'Response', solution: source, result }], false, options.size));
  }
  const shared = { ...options, periods: options.periods ?? 40 };
  const runs = forEachSolution(source, (solution) => analysis.impulseResponses(solution, shared));
  return viewsOf(runs, true, options.size);
}
