export const words = (text: string): ReadonlySet<string> => new Set(text.trim().split(/\s+/));

/** Commands that report, or that prepare a task other than `stoch_simul`, and leave the model as it is. */
export const HARMLESS_COMMANDS = words(`
  bvar_density bvar_forecast bvar_irf calib_smoother compilation_setup conditional_forecast data dsample dynasave dynatype
  evaluate_planner_objective extended_path forecast initial_condition_decomposition markov_switching model_comparison
  model_diagnostics model_info ms_compute_mdd ms_compute_probabilities ms_estimation ms_forecast ms_irf ms_simulation
  ms_variance_decomposition occbin_graph occbin_setup occbin_solver occbin_write_regimes osr_params
  perfect_foresight_with_expectation_errors_setup perfect_foresight_with_expectation_errors_solver planner_objective
  plot_conditional_forecast plot_shock_decomposition posterior_function print_bytecode_dynamic_model
  print_bytecode_static_model prior_function realtime_shock_decomposition rplot save_params_and_steady_state sbvar set_time
  shock_decomposition squeeze_shock_decomposition svar svar_global_identification_check unit_root_vars varexobs varobs
  write_latex_dynamic_model write_latex_original_model write_latex_static_model write_latex_steady_state_model`);

/** Blocks of the same kind. */
export const HARMLESS_BLOCKS = words(`
  conditional_forecast_paths deterministic_trends epilogue estimated_params estimated_params_bounds
  estimated_params_init estimated_params_remove filter_initial_state generate_irfs heteroskedastic_shocks
  init2shocks irf_calibration matched_irfs matched_irfs_weights matched_moments moment_calibration
  observation_trends optim_weights osr_params_bounds ramsey_constraints shock_groups svar_identification`);

/** Commands that take the values of a path, or the start of a simulation, from data. */
export const DATA_COMMANDS = words('histval_file initval_file smoother2histval');

export const FORESIGHT_COMMANDS = words('perfect_foresight_setup perfect_foresight_solver simul');

/** Commands that leave the parameters at values that they compute. */
export const CALIBRATING_COMMANDS = words(`
  dynare_sensitivity estimation identification method_of_moments osr sensitivity`);

const POLICY = "Optimal policy is not supported. Write the planner's first-order conditions in the model block.";
const EDITING = 'Editing the model after its block is not supported. Write the final equations in the model block.';
const AUXILIARY = 'VAR and PAC expectations are not supported. Write the expectation out in the model block.';

/** Statements that change the equations, wherever they stand, and the reason for refusing each. */
export const REFUSED: ReadonlyMap<string, string> = new Map([
  ...['ramsey_model', 'ramsey_policy', 'discretionary_policy'].map((name) => [name, POLICY] as const),
  ...['model_remove', 'model_replace', 'var_remove'].map((name) => [name, EDITING] as const),
  ...['var_model', 'trend_component_model', 'var_expectation_model', 'pac_model', 'pac_target_info'].map(
    (name) => [name, AUXILIARY] as const,
  ),
  ['heterogeneity_dimension', 'Heterogeneous agents are not supported.'],
  ['occbin_constraints', 'Occasionally binding constraints are not supported. Keep the equations of one regime.'],
]);

/** The statements that make up a model. A word that is nearly one of them is taken for a misspelling. */
export const MODEL_KEYWORDS = words(`
  var varexo varexo_det parameters predetermined_variables model initval endval shocks steady_state_model stoch_simul`);
