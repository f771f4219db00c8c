import type { Model, Values } from '../../model/model';
import { checkFinite, checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { InputError } from '../../support/errors';

/** What to do in a simulated period in which the equations make no sense. Such periods are counted. */
export interface Exception {
  /** What to call them in a warning: "a negative dividend". */
  readonly name: string;
  /** A condition on the state: `'d <= 0'`. */
  readonly when: string;
  /** A formula for every variable that is not exogenous, in the state and the leads. Without it, they are only counted. */
  readonly use?: Readonly<Record<string, string>>;
}

export interface ExtendedPathOptions {
  /** The number n of simulated futures: 1,000. With 0, future shocks are zero: the deterministic extended path. */
  readonly draws?: number;
  /** Draw the futures in pairs of opposite sign: true. */
  readonly antithetic?: boolean;
  readonly seed?: number;
  /** A fixed horizon k, with no Type III iterations. */
  readonly horizon?: number;
  /** Type III iterations start at `from` (25) and add `step` periods. By default they double the horizon. */
  readonly extend?: { readonly from?: number; readonly step?: number };
  /** The first guess of the expectations, which stays in force beyond the horizon. By default, the steady state. */
  readonly guess?: Values;
  /** Type III iterations stop when no variable of today moves by more than this times max(1, its size): 1e-6. */
  readonly tolerance?: number;
  /** With false, Type II iterations are Fair and Taylor's own. The fixed point is the same. */
  readonly accelerate?: boolean;
  /** The share of each Type II revision that is adopted: 1. */
  readonly damping?: number;
  readonly exception?: Exception;
}

/** The options, checked and complete. */
export interface Settings {
  readonly draws: number;
  readonly antithetic: boolean;
  readonly seed: number;
  readonly firstHorizon: number;
  /** The horizon after this one, if there are Type III iterations. */
  readonly extend?: (horizon: number) => number;
  readonly longestHorizon: number;
  /** For every variable. */
  readonly guess: Float64Array;
  readonly tolerance: number;
  readonly accelerate: boolean;
  readonly damping: number;
  readonly exception?: Exception;
}

const LONGEST_HORIZON = 50_000;
/** Draws × periods × (states + shocks): 480 MB. */
const MOST_STORED_NUMBERS = 6e7;

const KNOWN = 'draws antithetic seed horizon extend guess tolerance accelerate damping exception'.split(' ');

export function settingsOf(model: Model, states: number, options: ExtendedPathOptions): Settings {
  checkOptions(options, KNOWN as (keyof ExtendedPathOptions)[]);
  const { horizon, extend = {}, antithetic = true, accelerate = true, damping = 1, exception } = options;
  checkOptions(extend, ['from', 'step']);
  if (horizon !== undefined && options.extend) throw new InputError('Give either horizon or extend, not both.');
  if (checkPositive('damping', damping) > 1) throw new InputError(`damping must be at most 1, not ${damping}.`);
  const draws = checkInteger('draws', options.draws ?? (model.shocks.length > 0 ? 1000 : 0), 0, 1e6);
  const firstHorizon = checkInteger('The horizon', horizon ?? extend.from ?? 25, 1, LONGEST_HORIZON);
  const room = Math.floor(MOST_STORED_NUMBERS / (draws * (states + model.shocks.length) + 1));
  if (firstHorizon > room) {
    throw new InputError(`${draws} draws of ${firstHorizon} periods take too much memory. Ask for fewer of either.`);
  }
  const step = extend.step === undefined ? undefined : checkInteger('The step of the horizon', extend.step, 1);
  const guess = model.steady.values.slice();
  for (const [name, value] of Object.entries(options.guess ?? {})) {
    guess[model.indexOf(name)] = checkFinite(`The guess for ${name}`, value);
  }
  return {
    draws,
    antithetic,
    seed: checkInteger('The seed', options.seed ?? 0, 0, 2 ** 32 - 1),
    firstHorizon,
    extend: horizon === undefined ? (last) => last + (step ?? last) : undefined,
    longestHorizon: Math.min(LONGEST_HORIZON, room),
    guess,
    tolerance: checkPositive('tolerance', options.tolerance ?? 1e-6),
    accelerate,
    damping,
    exception,
  };
}
