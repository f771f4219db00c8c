import { identity, maxAbs, multiply, transpose } from '../../numerics/linear/dense';
import { orderedQz } from '../../numerics/linear/qz';
import { isUnitRoot } from '../../numerics/linear/eigenvalues';
import { monomialRecurrence } from '../../numerics/taylor/polynomial';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';
import { startProgress } from '../../support/notices';
import { ConstantTest } from './constant-variables';
import { LinearProcess, rowProducts, type SecondMoments } from './linear-process';

/** A variable follows a unit root if more than this share of its rule lies along that root. */
const LEAST_LOADING = 1e-8;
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
  /** For each variable: whether it never moves, and whether a unit root leaves it with no unconditional moments. */
  readonly constant: readonly boolean[];
  readonly drifts: readonly boolean[];
  readonly constantTest: ConstantTest;
  private readonly projection: Float64Array;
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
    this.constant = this.constantTest.inLongRun(this.deviationsOf(this.totals(this.forecastErrors([m + 1])[0])));
    const projected = multiply(this.rule, this.projection, n, m, m);
    this.drifts = this.constant.map((isConstant, i) => {
      const row = this.rule.subarray(i * m, (i + 1) * m);
      return !isConstant && maxAbs(row.map((g, j) => g - projected[i * m + j])) > LEAST_LOADING * maxAbs(row);
    });
  }

  /** Standard deviations in levels, from variances in the units of the expansion. */
  deviationsOf(variances: Float64Array): Float64Array {
    const { model, logs } = this.solution;
    const unitOf = (i: number): number => (logs.includes(model.variables[i]) ? model.steady.values[i] : 1);
    return variances.map((variance, i) => Math.sqrt(variance) * unitOf(i));
  }

  /** The sum of each row of a matrix of variables × shocks. */
  totals(byShock: Float64Array): Float64Array {
    const totals = new Float64Array(this.count);
    byShock.forEach((part, at) => (totals[Math.floor(at / this.shocks)] += part));
    return totals;
  }

  /** For each of some rising horizons h, the forecast error's variance, Σ (G Hʲ L)² over j < h: variables × shocks. */
  forecastErrors(horizons: readonly number[]): Float64Array[] {
    const { states, count, shocks } = this;
    const sum = new Float64Array(count * shocks);
    let state = this.loading;
    let reached = 0;
    return horizons.map((horizon) => {
      for (; reached < horizon; reached++) {
        multiply(this.rule, state, count, states, shocks).forEach((response, at) => (sum[at] += response * response));
        state = multiply(this.transition, state, states, states, shocks);
      }
      return sum.slice();
    });
  }

  /** The covariance of the stationary part of the state, under all shocks or under one. */
  private stateCovariance(shock?: number): Float64Array {
    const { states, shocks } = this;
    const loading = multiply(this.projection, this.loading, states, states, shocks);
    const active = loading.map((l, at) => (shock === undefined || at % shocks === shock ? l : 0));
    return this.stationary.covariance(multiply(active, transpose(active, states, shocks), states, shocks, states));
  }

  /** The unconditional moments. Those of a variable that drifts mean nothing. */
  secondMoments(lags: number): SecondMoments {
    return this.stationary.momentsOf(this.rule, this.count, this.stateCovariance(), lags);
  }

  /** The unconditional variance that each shock causes: variables × shocks. */
  variancesByShock(): Float64Array {
    const { states, count, shocks, rule } = this;
    const parts = new Float64Array(count * shocks);
    const report = startProgress('Variance decomposition');
    for (let shock = 0; shock < shocks; shock++) {
      report(`shock ${shock + 1} of ${shocks}`);
      const loaded = multiply(rule, this.stateCovariance(shock), count, states, states);
      rowProducts(loaded, rule, count, states).forEach((part, i) => (parts[i * shocks + shock] = Math.max(0, part)));
    }
    return parts;
  }

  /**
   * How far risk moves each mean from the steady state, to second order. The second-order terms of the rules have the
   * mean q = ½ g_σσ + ½ g_ss · Var(s). That moves the state by (I − H)⁻¹ M q, where M takes variables to the next state.
   */
  meanShifts(): Float64Array {
    const { states: m, count, solution } = this;
    const { motion, units, stateUnits } = solution.linear;
    const covariance = this.stateCovariance().map(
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
