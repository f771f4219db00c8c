import type { Basis } from '../../../numerics/approximation/basis';
import { TensorBasis } from '../../../numerics/approximation/tensor-basis';
import { range } from '../../../numerics/linear/dense';
import type { ProjectionEquations } from '../equations';
import { ResidualFunction } from '../residual';
import type { Work } from '../work';
import { ForecastEquations } from './forecasts';
import { fillGaps } from './gaps';
import { type Manner, type Precision, SmallNewton, type SmallSystem } from './small-newton';

/** Today's equations at any state, once tomorrow's rule is given. */
export interface TodaysEquations extends SmallSystem {
  /** Takes each function's values at the nodes as tomorrow's rule. */
  expect(rule: readonly Float64Array[]): void;
}

/** The plain way: at each trial, integrate over tomorrow's rule as the basis interpolates it. */
function integratedEquations(equations: ProjectionEquations, basis: Basis): TodaysEquations {
  const coefficients: Float64Array[] = equations.functions.definitions.map(() => new Float64Array(0));
  const residual = new ResidualFunction(equations, equations.whole(), basis, coefficients);
  const withSlopes = (): void => undefined;
  return {
    expect: (rule) => rule.forEach((values, j) => (coefficients[j] = basis.fit(values))),
    evaluate: (place, functions) => residual.evaluateWith(place, functions, withSlopes),
    value: residual.value,
    byToday: residual.byToday,
  };
}

/** A node on the edge of what is feasible can have a solution in one period and none in the next, this many times. */
const MOST_LOSSES = 5;

/** One period of time iteration on a basis. A rule is the values of the first function at the nodes, then the second's. */
export class Period {
  readonly places: readonly Float64Array[];
  readonly work: Work;
  /** 1 for each node at which the equations had no solution, as where debt is more than can ever be repaid. */
  readonly unsolved: Uint8Array;
  /** Solves the equations at any place, in place of interpolating. Absent if that would take an integral. */
  readonly solveAt?: (place: Float64Array, functions: Float64Array) => boolean;
  private readonly inLogs: readonly boolean[];
  private readonly today: TodaysEquations;
  private readonly newton: SmallNewton;
  private readonly losses: Uint8Array;
  /** The functions at the node that is being solved, at the last one that was, and at the origin. */
  private readonly trial: Float64Array;
  private readonly neighbour: Float64Array;
  private readonly origin: Float64Array;

  constructor(
    equations: ProjectionEquations,
    readonly basis: Basis,
  ) {
    const forecasts = ForecastEquations.on(equations, basis);
    this.today = forecasts ?? integratedEquations(equations, basis);
    this.newton = new SmallNewton(this.today);
    this.places = basis.grid();
    this.work = equations.work;
    this.inLogs = equations.functions.inLogs;
    this.unsolved = new Uint8Array(this.places.length);
    this.losses = new Uint8Array(this.places.length);
    this.trial = new Float64Array(this.today.value.length);
    this.neighbour = this.trial.slice();
    this.origin = this.trial.slice();
    if (forecasts) this.solveAt = (place, functions) => this.solveHard(functions, place, functions);
  }

  /** The values of each function in a rule. */
  functionsOf(rule: Float64Array): Float64Array[] {
    const nodes = this.places.length;
    return range(this.trial.length).map((j) => rule.subarray(j * nodes, (j + 1) * nodes));
  }

  /** What a change in each value of a rule is measured against: itself, unless it is a log. */
  sizesOf(rule: Float64Array): Float64Array {
    const sizes = rule.slice();
    this.functionsOf(sizes).forEach((values, j) => this.inLogs[j] && values.fill(1));
    return sizes;
  }

  /** The rule that solves the equations in the period before one whose rule is `tomorrow`. NaN if there is none. */
  before(tomorrow: Float64Array, precision: Precision = 'exact'): Float64Array {
    const { places, unsolved, losses, neighbour, basis } = this;
    const nodes = places.length;
    const today = new Float64Array(tomorrow.length);
    const start = new Float64Array(neighbour.length);
    this.newton.precision = precision;
    this.today.expect(this.functionsOf(tomorrow));
    for (let node = 0; node < nodes; node++) {
      for (let j = 0; j < start.length; j++) start[j] = tomorrow[j * nodes + node];
      const isSolved = unsolved[node]
        ? losses[node] < MOST_LOSSES && this.solveFrom(start, places[node], 'bold', neighbour)
        : this.solveHard(start, places[node], neighbour) ||
          this.solveFrom(neighbour, places[node], 'careful', neighbour);
      if (!isSolved && !unsolved[node]) losses[node]++;
      unsolved[node] = isSolved ? 0 : 1;
      for (let j = 0; j < start.length; j++) today[j * nodes + node] = isSolved ? neighbour[j] : NaN;
    }
    this.newton.precision = 'exact';
    // On knots such a node spoils only the elements next to it, which the economy may never visit.
    if (basis instanceof TensorBasis && basis.isLocal) fillGaps(this.functionsOf(today), unsolved, basis.axes);
    return today;
  }

  private solveHard(start: Float64Array, place: Float64Array, root: Float64Array): boolean {
    return (
      this.solveFrom(start, place, 'bold', root) ||
      this.solveFrom(start, place, 'careful', root) ||
      this.solveFrom(this.origin, place, 'bold', root)
    );
  }

  /** Writes `root` only if it finds one. */
  private solveFrom(start: Float64Array, place: Float64Array, manner: Manner, root: Float64Array): boolean {
    const { trial } = this;
    for (let j = 0; j < trial.length; j++) trial[j] = start[j];
    if (!this.newton.solve(place, trial, manner)) return false;
    for (let j = 0; j < trial.length; j++) root[j] = trial[j];
    return true;
  }
}
