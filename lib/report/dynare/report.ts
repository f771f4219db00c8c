import { type DynareResults, runCommands } from '../../analysis/dynare/results';
import { readDynare } from '../../dynare/read';
import { Model } from '../../model/model';
import { perturb } from '../../solvers/perturbation/perturb';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { danfo } from '../danfo';
import type { Figure } from '../figures/figure';
import type { DataFrame } from '../frames';
import { show } from '../show';
import type { TableOptions } from '../tables/table';
import { figuresOf } from './figures';
import { type NumberTable, tablesOf } from './tables';

/**
 * What `dynareReport` uses in place of the options of the file's `stoch_simul`.
 * @example dynareReport('rbc.mod', { order: 1, irf: 12 })
 */
export interface DynareReportOptions {
  readonly order?: number;
  readonly logs?: boolean;
  readonly pruning?: boolean;
  /** The number of periods of the impulse responses. With 0 there are none. */
  readonly irf?: number;
}

/**
 * What a Dynare file asks for, as numbers, frames and figures.
 * @example dynareReport('rbc.mod').moments?.standardDeviation.y
 */
export interface DynareReport extends DynareResults {
  /**
   * By name: `steady-state`, `eigenvalues`, `policy`, `moments`, `correlations`, `responses-e`, `path` and so on. Those of
   * a later run start with its number: `run-2-moments`.
   */
  readonly frames: Readonly<Record<string, DataFrame>>;
  /**
   * By name: `responses-e-plot`, `path-plot`, `run-2-path-plot`; and `runs-responses-e-plot` and `runs-path-plot`, with a
   * line for each run. Those with many panels are split, and numbered.
   */
  readonly figures: Readonly<Record<string, Figure>>;
  /** Shows the tables, with figures in place of those that have a row for each period. */
  show(): void;
}

export function frameOf({ columns, rows }: NumberTable): DataFrame {
  const values = rows.map(([, row]) => [...row]);
  return new (danfo().DataFrame)(values, { index: rows.map(([label]) => label), columns: [...columns] });
}

/** The numbers are already free of rounding noise, so even the smallest is shown; and so is every row. */
export function tableOptionsOf({ title, note, index, decimals }: NumberTable): TableOptions {
  return { title, note, index, decimals, noise: 0, maxRows: Infinity };
}

function reportOf(results: DynareResults): DynareReport {
  const tables = lazy(() => tablesOf(results));
  const frames = lazy(() => Object.fromEntries(tables().map((table) => [table.name, frameOf(table)])));
  const figures = lazy(() => figuresOf(results));
  return {
    ...results,
    get frames() {
      return frames();
    },
    get figures() {
      return figures();
    },
    show() {
      for (const table of tables())
        if (!table.isPlotted) show(frameOf(table), { ...tableOptionsOf(table), name: table.name });
      for (const [name, figure] of Object.entries(figures())) show(figure, { name });
    },
  };
}

/** The solution of a model whose file asks only for `steady`, `resid` or `check`, if it has one. */
function unaskedSolution(model: Model): Pick<DynareResults, 'solution'> {
  try {
    return { solution: perturb(model) };
  } catch (error) {
    if (error instanceof ComputationError) return {};
    throw error;
  }
}

/**
 * Carries out the commands of a Dynare file, or of a model that was read from one: `resid`, `steady`, `check`, and every
 * `stoch_simul` and perfect-foresight path. If the model has no solution it throws, and the error's `report` holds the
 * residuals and eigenvalues that the file asks for.
 * @example dynareReport('rbc.mod').show();
 * @example dynareReport(readDynare('rbc.mod').with({ rho: 0.9 }), { order: 1 }).frames.moments
 * @example dynareReport('rbc.mod').runs.map((run) => run.moments?.standardDeviation.y)
 */
export function dynareReport(source: string | Model, options: DynareReportOptions = {}): DynareReport {
  checkOptions(options, ['order', 'logs', 'pruning', 'irf']);
  const model = typeof source === 'string' ? readDynare(source) : source;
  if (!(model instanceof Model)) throw new InputError('dynareReport takes the path of a .mod file, or a model.');
  const { order, logs, pruning, irf } = options;
  const { results, failure } = runCommands(model, {
    solve: (own) => perturb(own, { order, logs }),
    needsSolution: order !== undefined || logs !== undefined || Boolean(irf),
    irf: irf === undefined ? undefined : checkInteger('irf', irf, 0),
    pruning,
  });
  if (failure) throw Object.defineProperty(failure, 'report', { value: reportOf(results), configurable: true });
  return reportOf({ ...results, ...(!results.solution && results.runs.length === 0 && unaskedSolution(model)) });
}
