import type { Filter, MomentRequest, StochasticRequest } from '../../model/commands';
import type { Token } from '../../model/scanner';
import { nearestName, suggestion } from '../../support/spelling';
import { words } from '../text/keywords';
import type { Kind, Reading } from '../statements/reading';
import { type Option, readNames, readOptions, skipStatement } from '../text/syntax';

/** The options that bear on the solution. */
export const SOLUTION_OPTIONS: readonly string[] = ['order', 'irf', 'pruning', 'loglinear', 'partial_information'];

/** The other options that are honoured. */
export const REPORT_OPTIONS = words(`
  ar bandpass_filter conditional_variance_decomposition drop filtered_theoretical_moments_grid hp_filter hp_ngrid
  irf_shocks nocorr nodecomposition nofunctions nomoments one_sided_hp_filter periods qz_criterium relative_irf replic`);

/** Options that change no number: they choose an algorithm, or what Dynare does with its screen and its files. */
const HARMLESS_OPTIONS = words(`
  aim_solver contemporaneous_correlation dr dr_algo dr_cycle_reduction_maxiter dr_cycle_reduction_tol dr_display_tol
  dr_logarithmic_reduction_maxiter dr_logarithmic_reduction_tol graph graph_format irf_plot_threshold k_order_solver
  lyapunov lyapunov_doubling_tol lyapunov_fixed_point_tol nodisplay nograph nomodelsummary noprint print simul_algo
  solve_algo sylvester sylvester_fixed_point_tol tex`);

const LONGEST_SIMULATION = 10_000_000;
const LONGEST_HORIZON = 10_000;
const MOST_HORIZONS = 1000;

const isOn = (option?: Option): boolean => option !== undefined && !/^(0|false)$/i.test(option.value);

/** Takes one option, from a command or from `options_`. As in Dynare, it stays in force for later commands. */
export function applyOption(reading: Reading, name: string, option: Option): void {
  if (name === 'order' || name === 'irf') {
    const least = name === 'order' ? 1 : 0;
    if (!/^\d{1,9}$/.test(option.value) || Number(option.value) < least) {
      throw reading.error(option, `${name} must be a whole number of at least ${least}.`);
    }
    reading.defaults = { ...reading.defaults, [name]: Number(option.value) };
  } else if (name === 'pruning' || name === 'loglinear') {
    reading.defaults = { ...reading.defaults, [name === 'pruning' ? name : 'logs']: isOn(option) };
  } else if (name === 'partial_information' && isOn(option)) {
    throw reading.error(option, 'partial_information is not supported: agents here see every variable.');
  } else reading.options.set(name, option);
}

/** Says that an option is left out. */
export function declineOption(reading: Reading, name: string, { offset }: Pick<Option, 'offset'>, why = ''): undefined {
  reading.remarks.push(`${name} (${reading.place(offset)}) is not applied${why ? `: ${why}` : ''}.`);
  return undefined;
}

function wholeNumber(reading: Reading, name: string, least: number, most: number): number | undefined {
  const option = reading.options.get(name);
  const value = Number(option?.value || NaN);
  if (!option || (Number.isInteger(value) && value >= least && value <= most)) return option && value;
  return declineOption(reading, name, option, `it must be a whole number from ${least} to ${most}`);
}

function positiveNumber(reading: Reading, name: string): number | undefined {
  const option = reading.options.get(name);
  const value = Number(option?.value || NaN);
  if (!option || value === 0) return undefined;
  return value > 0 && value < Infinity ? value : declineOption(reading, name, option, 'it must be a positive number');
}

/** The numbers of `4`, `[1 4 8]` or `[1:4, 8]`, or undefined if the text is anything else. */
function numbersIn(text: string): number[] | undefined {
  const numbers: number[] = [];
  const items = text.replace(/\s*:\s*/g, ':').match(/[^\s,[\]]+/g) ?? [];
  for (const item of items) {
    const [first, last = first, more] = item.split(':').map(Number);
    if (more !== undefined || !(last >= first && numbers.length + last - first < MOST_HORIZONS)) return undefined;
    for (let value = first; value <= last; value++) numbers.push(value);
  }
  return numbers;
}

function horizonsOf(reading: Reading): number[] {
  const name = 'conditional_variance_decomposition';
  const option = reading.options.get(name);
  const horizons = option ? numbersIn(option.value) : [];
  if (horizons?.every((horizon) => Number.isInteger(horizon) && horizon >= 1 && horizon <= LONGEST_HORIZON))
    return [...new Set(horizons)].sort((a, b) => a - b);
  declineOption(
    reading,
    name,
    option as Option,
    `it takes up to ${MOST_HORIZONS} horizons from 1 to ${LONGEST_HORIZON}`,
  );
  return [];
}

function bandOf(reading: Reading): Filter | undefined {
  const option = reading.options.get('bandpass_filter');
  if (!option) return undefined;
  const [shortest, longest] = option.value ? (numbersIn(option.value) ?? []) : [6, 32];
  if (longest > Math.max(2, shortest)) return { kind: 'band-pass', shortest: Math.max(2, shortest), longest };
  return declineOption(reading, 'bandpass_filter', option, 'it takes the shortest and the longest cycle, as in [6 32]');
}

function filterOf(reading: Reading, isSimulated: boolean): Filter | undefined {
  const smoothed = (name: string, kind: 'hp' | 'one-sided-hp'): Filter | undefined => {
    const smoothing = positiveNumber(reading, name);
    return smoothing ? { kind, smoothing } : undefined;
  };
  const filters = {
    bandpass_filter: bandOf(reading),
    hp_filter: smoothed('hp_filter', 'hp'),
    one_sided_hp_filter: smoothed('one_sided_hp_filter', 'one-sided-hp'),
  };
  let chosen: Filter | undefined;
  for (const [name, filter] of Object.entries(filters)) {
    const option = reading.options.get(name) as Option;
    if (filter && chosen) declineOption(reading, name, option, 'there can be only one filter');
    else if (filter?.kind === 'one-sided-hp' && !isSimulated) declineOption(reading, name, option, 'it needs periods');
    else chosen ??= filter;
  }
  return chosen;
}

function momentsOf(reading: Reading, drop: number): MomentRequest {
  const { options } = reading;
  const periods = wholeNumber(reading, 'periods', 0, LONGEST_SIMULATION) ?? 0;
  const grid = options.has('hp_ngrid') ? 'hp_ngrid' : 'filtered_theoretical_moments_grid';
  return {
    periods,
    drop,
    seed: reading.seed,
    filter: filterOf(reading, periods > 0),
    frequencies: wholeNumber(reading, grid, 8, 2 ** 16) ?? 512,
    lags: wholeNumber(reading, 'ar', 0, MOST_HORIZONS) ?? 5,
    correlations: !isOn(options.get('nocorr')),
    decomposition: !isOn(options.get('nodecomposition')),
    horizons: horizonsOf(reading),
  };
}

/** The names of a list that are of its kind, each once; undefined if there is none. */
function listed(reading: Reading, names: readonly Pick<Token, 'text' | 'offset'>[], kind: Kind): string[] | undefined {
  const known = names.filter(({ text, offset }) => {
    if (reading.kinds.get(text) === kind) return true;
    const advice = suggestion(text, reading.names(kind));
    reading.remarks.push(`"${text}" (${reading.place(offset)}) is no ${kind}, and is not shown.${advice}`);
    return false;
  });
  return known.length > 0 ? [...new Set(known.map(({ text }) => text))] : undefined;
}

function requestOf(reading: Reading, variables: readonly Token[]): StochasticRequest {
  const { options } = reading;
  const { value = '', offset = 0 } = options.get('irf_shocks') ?? {};
  const shocks = (value.match(/\w+/g) ?? []).map((text) => ({ text, offset }));
  const drop = wholeNumber(reading, 'drop', 0, LONGEST_SIMULATION);
  return {
    variables: listed(reading, variables, 'variable'),
    shocks: listed(reading, shocks, 'shock'),
    policy: !isOn(options.get('nofunctions')),
    moments: isOn(options.get('nomoments')) ? undefined : momentsOf(reading, drop ?? 100),
    relativeResponses: isOn(options.get('relative_irf')),
    replications: wholeNumber(reading, 'replic', 1, LONGEST_SIMULATION),
    burnIn: drop,
  };
}

/** Reads the first `stoch_simul`, at which the model is taken. Dynare's own defaults are order 2 and 40 periods. */
export function readStochSimul(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  reading.defaults = { irf: 40, ...reading.defaults, order: 2 };
  for (const [name, option] of readOptions(scanner)) {
    if (SOLUTION_OPTIONS.includes(name) || REPORT_OPTIONS.has(name)) applyOption(reading, name, option);
    else if (!HARMLESS_OPTIONS.has(name)) {
      const meant = nearestName(name, [...SOLUTION_OPTIONS, 'relative_irf']);
      if (meant) throw reading.error(option, `Unknown option "${name}". Did you mean "${meant}"?`);
      const near = nearestName(name, REPORT_OPTIONS);
      declineOption(reading, name, option, near && `it may be a misspelling of ${near}`);
    }
  }
  const variables: Token[] = [];
  if (scanner.peek().kind !== 'end') readNames(scanner, (name) => variables.push(name));
  const qzCriterium = positiveNumber(reading, 'qz_criterium');
  if (qzCriterium) reading.defaults = { ...reading.defaults, qzCriterium };
  reading.stochastic = requestOf(reading, variables);
  reading.take(keyword);
}

/** Reads `check`. */
export function readCheck(reading: Reading, keyword: Token): void {
  if (reading.check) reading.skip('an earlier check', reading.check.at.offset);
  reading.check = { command: 'check', at: keyword, qzCriterium: positiveNumber(reading, 'qz_criterium') };
  reading.timeline.events.push(reading.check);
  skipStatement(reading.scanner);
}
