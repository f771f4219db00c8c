import { nearestName } from '../../support/spelling';
import type { Reading } from '../statements/reading';
import { words } from '../text/keywords';
import { type Option, readOptions } from '../text/syntax';

// Every option of the statements that the kit carries out, from Dynare 4 to 7. One that is `honoured` is acted on, or
// refused by name. One that is `harmless` changes no number: it chooses an algorithm, makes a check, or steers Dynare's
// screen and files. Any other gets a warning.

const STEADY = {
  honoured: 'homotopy_mode nocheck solve_algo',
  harmless: 'fsolve_options homotopy_force_continue homotopy_steps markowitz maxit non_zero noprint tolf tolx',
};
const SETUP = { honoured: 'datafile endval_steady periods', harmless: 'first_simulation_period' };
const SOLVER = {
  honoured: 'lmmcp solve_algo stack_solve_algo steady_solve_algo',
  harmless: `allow_nonfinite_values block_diagonal_lu_maxlu block_diagonal_lu_nlu block_diagonal_lu_nperiods
    block_diagonal_lu_relu check_jacobian_singularity endogenous_terminal_period homotopy_alt_starting_point
    homotopy_exclude_varexo homotopy_initial_step_size homotopy_linearization_fallback
    homotopy_marginal_linearization_fallback homotopy_min_step_size homotopy_step_size_increase_success_count iter_maxit
    iter_tol gmres_restart markowitz maxit minimal_solving_periods no_homotopy noprint preconditioner print
    robust_lin_solve steady_markowitz steady_maxit steady_tolf steady_tolx tolf tolx`,
};

const TABLE = {
  model: {
    honoured: 'differentiate_forward_vars heterogeneity linear',
    harmless: 'balanced_growth_test_tol block bytecode cutoff mfs no_static parallel_local_files static_mfs use_dll',
  },
  /** `initval`, `endval` and `histval`. */
  values: { honoured: 'learnt_in', harmless: 'all_values_required' },
  homotopy_setup: { honoured: '', harmless: 'from_initval_to_endval' },
  /** Also `mshocks`. */
  shocks: { honoured: 'heterogeneity learnt_in overwrite relative_to_initval surprise', harmless: '' },
  perfect_foresight_controlled_paths: { honoured: 'learnt_in', harmless: '' },
  resid: { honoured: '', harmless: 'non_zero' },
  steady: STEADY,
  check: { honoured: STEADY.honoured, harmless: `${STEADY.harmless} qz_zero_threshold` },
  stoch_simul: {
    honoured: `ar bandpass_filter conditional_variance_decomposition drop filtered_theoretical_moments_grid hp_filter
      hp_ngrid irf irf_shocks loglinear nocorr nodecomposition nofunctions nomoments one_sided_hp_filter order
      partial_information periods pruning qz_criterium relative_irf replic`,
    harmless: `aim_solver contemporaneous_correlation dr dr_algo dr_cycle_reduction_maxiter dr_cycle_reduction_tol
      dr_display_tol dr_logarithmic_reduction_maxiter dr_logarithmic_reduction_tol graph graph_format irf_plot_threshold
      k_order_solver lyapunov lyapunov_doubling_tol lyapunov_fixed_point_tol nodisplay nograph nomodelsummary noprint
      print qz_zero_threshold simul_algo solve_algo sylvester sylvester_fixed_point_tol tex`,
  },
  perfect_foresight_setup: SETUP,
  perfect_foresight_solver: SOLVER,
  simul: { honoured: `${SETUP.honoured} ${SOLVER.honoured}`, harmless: `${SETUP.harmless} ${SOLVER.harmless}` },
};

export type Statement = keyof typeof TABLE;

/** The options of a statement that are acted on. */
export const honouredBy = (statement: Statement): ReadonlySet<string> => words(TABLE[statement].honoured);

/** The options of `stoch_simul` that bear on the solution, and not only on its report. */
export const SOLUTION_OPTIONS: readonly string[] = ['order', 'irf', 'pruning', 'loglinear', 'partial_information'];

/** Says that an option is left out. */
export function declineOption(reading: Reading, name: string, { offset }: Pick<Option, 'offset'>, why = ''): undefined {
  reading.remarks.add(`${name} (${reading.place(offset)}) is not applied${why ? `: ${why}` : ''}.`);
  return undefined;
}

/** Reads the options of a statement, and returns those that are in the table. */
export function readOptionsOf(reading: Reading, statement: Statement): Map<string, Option> {
  const options = readOptions(reading.scanner);
  if (options.size === 0) return options;
  const honoured = honouredBy(statement);
  const harmless = words(TABLE[statement].harmless);
  for (const [name, option] of options) {
    if (name === 'heterogeneity') throw reading.error(option, 'Heterogeneous agents are not supported.');
    if (honoured.has(name) || harmless.has(name)) continue;
    const meant = nearestName(name, honoured);
    if (meant && [...SOLUTION_OPTIONS, 'relative_irf'].includes(meant))
      throw reading.error(option, `Unknown option "${name}". Did you mean "${meant}"?`);
    declineOption(reading, name, option, meant && `it may be a misspelling of ${meant}`);
    options.delete(name);
  }
  return options;
}

/** Whether an option such as `solve_algo` chooses one of Dynare's solvers for `mcp` tags. */
export const choosesBoundedSolver = (option?: Option): boolean => /^1[01]$/.test(option?.value ?? '');

export const isOn = (option?: Option): boolean => option !== undefined && !/^(0|false)$/i.test(option.value);

/** The options that choose a solver and yet change the answer: by following `homotopy_setup`, or by respecting `mcp` tags. */
export const SOLVER_OPTIONS: readonly string[] = ['homotopy_mode', 'lmmcp', 'solve_algo', 'stack_solve_algo'];

/** Takes those of `options` that choose a solver. As in Dynare, each stays in force, whichever command gave it. */
export function chooseSolver(reading: Reading, options: ReadonlyMap<string, Option>): void {
  const chosen = [...options].filter(([name]) => SOLVER_OPTIONS.includes(name));
  const solver = new Map([...reading.settings.solver, ...chosen]);
  // Only the stacked algorithm 7 hands a path to the solver that solve_algo names.
  const handsOver = solver.get('stack_solve_algo')?.value === '7';
  const boundsPath = isOn(solver.get('lmmcp')) || (handsOver && choosesBoundedSolver(solver.get('solve_algo')));
  reading.set({ solver, boundsPath });
}
