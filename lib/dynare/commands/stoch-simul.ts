import type { Filter, MomentRequest, StochasticRequest } from '../../model/commands';
import type { Token } from '../../model/scanner';
import { suggestion } from '../../support/spelling';
import type { Kind, Reading } from '../statements/reading';
import { readSteadyOptions } from '../statements/values';
import { type Option, readNames } from '../text/syntax';
import { declineOption, isOn, readOptionsOf } from './options';
import { addStop } from './stops';

const LONGEST_SIMULATION = 10_000_000;
const LONGEST_HORIZON = 10_000;
const MOST_HORIZONS = 1000;

/** Takes one option, from a command or from `options_`. As in Dynare, it stays in force for later commands. */
export function applyOption(reading: Reading, name: string, option: Option): void {
  const least = name === 'order' ? 1 : 0;
  if ((name === 'order' || name === 'irf') && !(/^\d{1,9}$/.test(option.value) && Number(option.value) >= least))
    throw reading.error(option, `${name} must be a whole number of at least ${least}.`);
  if (name === 'partial_information' && isOn(option))
    throw reading.error(option, 'partial_information is not supported: agents here see every variable.');
  const { options, defaults } = reading.settings;
  reading.set({
    options: new Map(options).set(name, option),
    defaults: {
      ...defaults,
      ...((name === 'order' || name === 'irf') && { [name]: Number(option.value) }),
      ...(name === 'pruning' && { pruning: isOn(option) }),
      ...(name === 'loglinear' && { logs: isOn(option) }),
    },
  });
}

function wholeNumber(reading: Reading, name: string, least: number, most: number): number | undefined {
  const option = reading.settings.options.get(name);
  const value = Number(option?.value || NaN);
  if (!option || (Number.isInteger(value) && value >= least && value <= most)) return option && value;
  return declineOption(reading, name, option, `it must be a whole number from ${least} to ${most}`);
}

function positiveNumber(reading: Reading, name: string): number | undefined {
  const option = reading.settings.options.get(name);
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
  const option = reading.settings.options.get(name);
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
  const option = reading.settings.options.get('bandpass_filter');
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
    const option = reading.settings.options.get(name) as Option;
    if (filter && chosen) declineOption(reading, name, option, 'there can be only one filter');
    else if (filter?.kind === 'one-sided-hp' && !isSimulated) declineOption(reading, name, option, 'it needs periods');
    else chosen ??= filter;
  }
  return chosen;
}

function momentsOf(reading: Reading, drop: number): MomentRequest {
  const { options } = reading.settings;
  const periods = wholeNumber(reading, 'periods', 0, LONGEST_SIMULATION) ?? 0;
  const grid = options.has('hp_ngrid') ? 'hp_ngrid' : 'filtered_theoretical_moments_grid';
  return {
    periods,
    drop,
    seed: reading.settings.seed,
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
    reading.remarks.add(`"${text}" (${reading.place(offset)}) is no ${kind}, and is not shown.${advice}`);
    return false;
  });
  return known.length > 0 ? [...new Set(known.map(({ text }) => text))] : undefined;
}

function requestOf(reading: Reading, variables: readonly Token[]): StochasticRequest {
  const { options } = reading.settings;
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

/** Reads `stoch_simul`. Each starts again from order 2, but keeps the other options of those before it. */
export function readStochSimul(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  reading.set({ defaults: { irf: 40, ...reading.settings.defaults, order: 2 } });
  for (const [name, option] of readOptionsOf(reading, 'stoch_simul')) applyOption(reading, name, option);
  const variables: Token[] = [];
  if (scanner.peek().kind !== 'end') readNames(scanner, (name) => variables.push(name));
  const qzCriterium = positiveNumber(reading, 'qz_criterium');
  if (qzCriterium) reading.set({ defaults: { ...reading.settings.defaults, qzCriterium } });
  addStop(reading, keyword, requestOf(reading, variables));
  reading.timeline.events.push({ command: 'stoch_simul', at: keyword });
}

/** Reads `check`. */
export function readCheck(reading: Reading, keyword: Token): void {
  readSteadyOptions(reading, 'check');
  reading.timeline.events.push({ command: 'check', at: keyword, qzCriterium: positiveNumber(reading, 'qz_criterium') });
}
