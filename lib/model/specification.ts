import type { Commands } from './commands';
import type { Expression } from './expression';

/** Eₜ[left − right] = 0. */
export interface Equation {
  readonly left: Expression;
  readonly right: Expression;
  readonly name?: string;
  /** Where it was written, for errors: "line 12". */
  readonly place?: string;
  /** Stands in for this equation in the search for the steady state, as to pin down the level of a random walk. */
  readonly atRest?: Equation;
  /** The equation gives way where a variable is at one of these. Only `withBounds` makes that part of the model. */
  readonly bounds?: Bounds;
}

/** Dynare's tag `mcp`. At the lower bound left − right may be positive, and at the upper one negative. */
export interface Bounds {
  readonly variable: string;
  readonly lower?: Expression;
  readonly upper?: Expression;
}

/** name = value. The value may use any name assigned before it. */
export interface Assignment {
  readonly name: string;
  readonly value: Expression;
}

/** How a name is shown. */
export interface SymbolLabel {
  readonly latex?: string;
  readonly description?: string;
}

/** How a model asks to be solved when the caller does not say: the options of a Dynare file's `stoch_simul`. */
export interface SolutionDefaults {
  readonly order?: number;
  /** The number of periods of the impulse responses. It may be 0. */
  readonly irf?: number;
  readonly pruning?: boolean;
  readonly logs?: boolean;
  /** A root is stable if its modulus is below this. */
  readonly qzCriterium?: number;
}

/** A model with its text parsed: what `defineModel` and the Dynare reader both produce. */
export interface Specification {
  readonly name: string;
  readonly variables: readonly string[];
  readonly shocks: readonly string[];
  readonly parameters: readonly string[];
  readonly labels: ReadonlyMap<string, SymbolLabel>;
  readonly equations: readonly Equation[];
  /** Run in order to give the parameters. A name that is not a parameter is a helper. */
  readonly calibration: readonly Assignment[];
  /** The closed form of the steady state, run in order. It may assign variables, parameters and helpers. */
  readonly steadyState: readonly Assignment[];
  /** Where the search starts for the variables that have no closed form. One that is left out starts at 0. */
  readonly guess: readonly Assignment[];
  /** The calibration that the guess was made for, if it is another. The search follows the steady state from there. */
  readonly guessedAt?: readonly Assignment[];
  /** The covariance matrix of the shocks, in terms of the calibration. */
  readonly covariance: readonly (readonly Expression[])[];
  /** An absolute residual that a closed-form steady state may leave, beyond rounding. */
  readonly steadyStateTolerance?: number;
  /** Of many steady states, take the one nearest to the guess, rather than keep the guesses of the states. */
  readonly nearestSteadyState?: boolean;
  readonly defaults?: SolutionDefaults;
  /** What a Dynare file asks to have reported. */
  readonly commands?: Commands;
  /** Throws an InputError for parameter values at which the model makes no sense. */
  readonly check?: (parameters: Readonly<Record<string, number>>) => void;
}

/** "equation 3 (Euler, line 12)", for errors. `index` counts from zero. */
export function describeEquation({ name, place }: Equation, index: number): string {
  const details = [name, place].filter(Boolean).join(', ');
  return `equation ${index + 1}${details ? ` (${details})` : ''}`;
}
