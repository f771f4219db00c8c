import { identity, maxAbs, multiply, transpose } from '../../numerics/linear/dense';
import { orderedQz } from '../../numerics/linear/qz';
import { isUnitRoot } from '../../numerics/linear/eigenvalues';
import { monomialRecurrence } from '../../numerics/taylor/polynomial';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';
import { ConstantTest } from './constant-variables';
import { LinearProcess, type StateLaw } from './linear-process';
import { MovingAverage } from './moving-average';

/** In balanced units, a shift of a mean this small beside the largest is rounding. */
const ROUNDING = 1e-13;

const neverDiesOut = (modulus: number): boolean => modulus > 1 || isUnitRoot(modulus);

/** The orthogonal projection that removes the invariant subspace of H's unit roots. What it leaves is stationary. */
function stationaryProjection(h: Float64Array, size: number): Float64Array {
  const { count, vectors } = orderedQz(h, identity(size), size, neverDiesOut);
  return identity(size).map((entry, at) => {
    // Each entry of the complex basis takes two numbers.
    const row = 2 * size * Math.floor(at / size);
    const column = 2 * size * (at % size);
    let rest = entry;
    for (let k = 0; k < 2 * count; k++) rest -= vectors[row + k] * vectors[column + k];
    return rest;
  });
}

/**
 * The moments of a perturbation's first-order part, s′ = H s + L ε′ and y = G s, where ε are independent standard
 * normals and y the declared variables. The state is measured in balanced units, so that no test depends on the model's.
 */
export class FirstOrderMoments {
  /** The numbers of states, declared variables and shocks. */
  readonly states: number;
  readonly count: number;
  readonly shocks: number;
  /** H, L and G. */
  readonly transition: Float64Array;
  readonly loading: Float64Array;
  readonly rule: Float64Array;
  readonly hasUnitRoot: boolean;
  /** The variance of each variable a while after the steady state, which is finite under a unit root too. */
  readonly earlyVariances: Float64Array;
  /** For each variable, whether it never moves. */
  readonly constant: readonly boolean[];
  readonly constantTest: ConstantTest;
  /** What removes the unit roots from a state. */
  readonly projection: Float64Array;
  private readonly stationary: LinearProcess;

  constructor(readonly solution: PerturbationSolution) {
    const { model, linear, space } = solution;
    const { stateUnits } = linear;
    const m = (this.states = space.size);
    const n = (this.count = model.variables.length);
    const shocks = (this.shocks = model.shocks.length);
    this.transition = linear.transition.map((h, at) => (h * stateUnits[at % m]) / stateUnits[Math.floor(at / m)]);
    this.loading = linear.loading.map((l, at) => l / stateUnits[Math.floor(at / shocks)]);
    this.rule = linear.rule.slice(0, n * m).map((g, at) => g * stateUnits[at % m]);
    this.hasUnitRoot = linear.roots.slice(0, m).some(({ modulus }) => neverDiesOut(modulus));
    this.projection = this.hasUnitRoot ? stationaryProjection(this.transition, m) : identity(m);
    this.stationary = new LinearProcess(multiply(this.projection, this.transition, m, m, m), m);

    // Whatever can move has done so after a period for each state.
    this.constantTest = new ConstantTest(space);
    const [errors] = new MovingAverage([this.rule], n, this.transition, m).forecastErrors(this.loading, shocks, [
      m + 1,
    ]);
    this.earlyVariances = this.totals(errors);
    this.constant = this.constantTest.inLongRun(this.deviationsOf(this.earlyVariances));
  }

  /** Standard deviations in levels, from variances in the units of the expansion. */
  deviationsOf(variances: Float64Array): Float64Array {
    const { model, logs } = this.solution;
    const unitOf = (i: number): number => (logs.includes(model.variables[i]) ? model.steady.values[i] : 1);
    return variances.map((variance, i) => Math.sqrt(variance) * unitOf(i));
  }

  /** The sum of each row of a matrix that has a column for each shock. */
  totals(byShock: Float64Array, rows = this.count): Float64Array {
    const totals = new Float64Array(rows);
    byShock.forEach((part, at) => (totals[Math.floor(at / this.shocks)] += part));
    return totals;
  }

  /** The law of the state, under all shocks or under one. Its covariance is that of the stationary part. */
  law(shock?: number): StateLaw {
    const { states, shocks, transition, projection } = this;
    const outer = (part: Float64Array): Float64Array =>
      multiply(part, transpose(part, states, shocks), states, shocks, states);
    const active = this.loading.map((l, at) => (shock === undefined || at % shocks === shock ? l : 0));
    const covariance = this.stationary.covariance(outer(multiply(projection, active, states, states, shocks)));
    return { size: states, transition, innovations: outer(active), covariance };
  }

  /**
   * How far risk moves each mean from the steady state, to second order. The second-order terms of the rules have the
   * mean q = ½ g_σσ + ½ g_ss · Var(s). That moves the state by (I − H)⁻¹ M q, where M takes variables to the next state.
   */
  meanShifts(): Float64Array {
    const { states: m, count, solution } = this;
    const { motion, units, stateUnits } = solution.linear;
    const covariance = this.law().covariance.map(
      (entry, at) => entry * stateUnits[Math.floor(at / m)] * stateUnits[at % m],
    );
    // The monomials of degree 2 follow the constant and the m states.
    const { parents, variables } = monomialRecurrence(m, 2);
    const risk = solution.rule.polynomials([2]);
    const direct = Float64Array.from(solution.rule.polynomials([0]), (terms, variable) => {
      let mean = risk[variable][0];
      for (let i = 1 + m; i < parents.length; i++) mean += terms[i] * covariance[(parents[i] - 1) * m + variables[i]];
      return mean;
    });
    const push = multiply(motion, direct, m, direct.length, 1).map((value, i) => value / stateUnits[i]);
    const state = this.stationary.mean(multiply(this.projection, push, m, m, 1));
    const shifts = multiply(this.rule, state, count, m, 1).map((value, i) => value + direct[i]);
    const largest = maxAbs(shifts.map((shift, i) => shift / units[i]));
    return shifts.map((shift, i) => (Math.abs(shift / units[i]) > ROUNDING * largest ? shift : 0));
  }
}
