import type { Model, Values } from './model';

// What a Dynare file asks for, beyond its model. The reader fills these in, and the report carries them out.

/** What is kept of a series before its moments are taken. */
export type Filter =
  | { readonly kind: 'hp' | 'one-sided-hp'; readonly smoothing: number }
  /** The cycles that are from `shortest` to `longest` periods long. */
  | { readonly kind: 'band-pass'; readonly shortest: number; readonly longest: number };

/** The moments that `stoch_simul` asks for. */
export interface MomentRequest {
  /** The length of the simulation, or 0 for theoretical moments. Its first `drop` periods are left out. */
  readonly periods: number;
  readonly drop: number;
  readonly seed: number;
  /** The states before the simulation's first period, if not the steady state. */
  readonly start?: Values;
  readonly filter?: Filter;
  /** How many frequencies a theoretical band-pass filter sums over. */
  readonly frequencies: number;
  /** The longest lag of the autocorrelations. */
  readonly lags: number;
  readonly correlations: boolean;
  readonly decomposition: boolean;
  /** The rising horizons of the conditional variance decomposition. */
  readonly horizons: readonly number[];
}

/** The options of a `stoch_simul` that shape its report. */
export interface StochasticRequest {
  /** The variables and the shocks to show, if not all. */
  readonly variables?: readonly string[];
  readonly shocks?: readonly string[];
  readonly policy: boolean;
  readonly moments?: MomentRequest;
  /** Whether responses are to an impulse of a fixed size, and not of one standard deviation. */
  readonly relativeResponses: boolean;
  /** For responses above first order: the number of histories, and their length before the impulse. */
  readonly replications?: number;
  readonly burnIn?: number;
}

/** The residuals of the static equations at one `resid` command. */
export interface StaticResiduals {
  /** Where the command stands: "line 40". */
  readonly place: string;
  /** One for each equation: its left side less its right. It is NaN where the equation is undefined. */
  readonly values: readonly number[];
}

/** The steady state that one `steady` command finds. */
export interface FoundSteadyState {
  readonly place: string;
  readonly values: Values;
}

/** In one period a variable is given, and a shock takes whatever value brings that about. */
export interface Control {
  readonly period: number;
  readonly variable: string;
  readonly value: number;
  readonly shock: string;
}

/** A perfect-foresight problem. */
export interface Scenario {
  /** The model at the terminal values of the shocks. Its own shocks are the deviations from those. */
  readonly model: Model;
  /** Whether it had `mcp` tags, which are now part of its equations. */
  readonly isBounded: boolean;
  readonly periods: number;
  /** Whether the terminal values are a steady state that the file has computed. */
  readonly endsAtRest: boolean;
  /** The variables and shocks that stay at their last value after the last period, and have no terminal value. */
  readonly held: readonly string[];
  readonly controls: readonly Control[];
  /** The level of a shock in any period, or of a variable before period 1. From then on it gives its terminal value. */
  levelOf(name: string, period: number): number;
}

/** One `stoch_simul`, or one solver of a path. */
export interface Run {
  readonly command: 'stoch_simul' | 'perfect_foresight_solver';
  readonly line: number;
  /** "line 40", or "shocks.inc, line 3" in an included file. */
  readonly place: string;
  /** The options of `stoch_simul` that are in force there, as they were written. */
  readonly options: ReadonlyMap<string, string>;
  /** The model as it stands there, with that command's own `Commands`. It throws if only MATLAB would give it. */
  modelOf(model: Model): Model;
}

/** What a file asks for at one place. Each function takes the model there, perhaps with other parameter values. */
export interface Commands {
  /** Whether there is a `steady`. */
  readonly steady?: boolean;
  /** For a file with no runs. */
  readonly steadyStates?: (model: Model) => Iterable<FoundSteadyState>;
  readonly residuals?: (model: Model) => Iterable<StaticResiduals>;
  /** `model` gives the model as it stands at `check`. */
  readonly check?: { readonly qzCriterium?: number; model(model: Model): Model };
  readonly stochastic?: StochasticRequest;
  /** Where `histval` starts the simulation. */
  readonly start?: (model: Model) => Values;
  readonly scenario?: (model: Model) => Scenario;
  /** All the runs of the file, in order. Only the model that was read has them. */
  readonly runs?: readonly Run[];
}
