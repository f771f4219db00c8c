import type { CompiledFunction } from '../../model/compile';
import type { DatedSystem } from '../../model/dated-system';
import { type Factorization, maxAbs, SingularMatrixError } from '../../numerics/linear/dense';
import { factorizeFrontally, type SparseRows } from '../../numerics/linear/frontal';
import { newton, NewtonError, type NewtonResult, type NewtonSystem } from '../../numerics/roots/newton';

/**
 * A path with no uncertainty: the equations of periods 1 to T, with what comes before and after them given. The two
 * matrices have a row for each period, from 1 − (the longest lag) to T + (the longest lead).
 */
export interface PathProblem {
  readonly system: DatedSystem;
  /** What the system's programs are bound to. */
  readonly constants: Float64Array;
  readonly periods: number;
  /** The rows of periods 1 to T are the first guess. */
  readonly variables: Float64Array;
  readonly shocks: Float64Array;
  /** Values of period 1 that are known, each in place of an equation. */
  readonly known: readonly { readonly equation: number; readonly variable: number; readonly value: number }[];
  /** The size of each variable, which is positive. */
  readonly sizes: Float64Array;
  /** The variables that stay after period T where they are in it. */
  readonly held?: ReadonlySet<number>;
  readonly swaps?: readonly Swap[];
}

/** `t` periods after the first, a variable is given, and its place among the unknowns goes to a shock. */
export interface Swap {
  readonly t: number;
  readonly variable: number;
  readonly value: number;
  readonly shock: number;
}

const MOST_ITERATIONS = 30;
const SHORTEST_STRIDE = 1 / 256;
/** A full step within this share of the variables' sizes leaves the rest to the damped method. */
const NEAR = 1e-6;

/** The equations of all periods as one system F(x) = 0, where x holds the variables of one period after another. */
export class StackedSystem implements NewtonSystem {
  private readonly variables: Float64Array;
  private readonly shocks: Float64Array;
  /** Where period 1 starts in `variables`. */
  private readonly first: number;
  private readonly residualsOf: CompiledFunction;
  /** The leaves of one period: their values, and where each lies in its matrix in period 1. */
  private readonly inputs: Float64Array;
  private readonly offsets: Int32Array;
  private readonly swapsAt = new Map<number, Swap[]>();

  constructor(private readonly problem: PathProblem) {
    const { leaves, longestLag, size, structure, residualProgram } = problem.system;
    this.variables = problem.variables.slice();
    this.shocks = problem.swaps?.length ? problem.shocks.slice() : problem.shocks;
    this.first = longestLag * size;
    for (const swap of problem.swaps ?? []) this.swapsAt.set(swap.t, [...(this.swapsAt.get(swap.t) ?? []), swap]);
    this.residualsOf = residualProgram()(problem.constants);
    this.inputs = new Float64Array(leaves.length);
    this.offsets = Int32Array.from(leaves, ({ kind, name, lag }) => {
      return (longestLag + lag) * (kind === 'shock' ? structure.shocks.length : size) + structure.indexOf(name);
    });
  }

  /** The problem's first guess, as an x. */
  get guess(): Float64Array {
    const { variables, periods, system, swaps = [] } = this.problem;
    const x = variables.slice(this.first, this.first + periods * system.size);
    for (const { t, variable } of swaps) x[t * system.size + variable] = 0;
    return x;
  }

  /** Puts the unknowns in their places among the variables and shocks. */
  private place(x: Float64Array): void {
    const { variables, first } = this;
    const { system, held = [], swaps = [] } = this.problem;
    const { size, longestLag, structure } = system;
    variables.set(x, first);
    for (const { t, variable, value, shock } of swaps) {
      this.shocks[(longestLag + t) * structure.shocks.length + shock] = x[t * size + variable];
      variables[first + t * size + variable] = value;
    }
    for (const variable of held)
      for (let at = first + x.length + variable; at < variables.length; at += size)
        variables[at] = variables[at - size];
  }

  /** Which unknown a variable or shock is, `t` periods after the first; −1 if it is given. */
  private columnOf(isShock: boolean, index: number, t: number): number {
    const { periods, system, held } = this.problem;
    if (!isShock && t >= periods && held?.has(index)) t = periods - 1;
    const swap = this.swapsAt.get(t)?.find(({ variable, shock }) => index === (isShock ? shock : variable));
    if (swap) return isShock ? t * system.size + swap.variable : -1;
    return isShock || t < 0 || t >= periods ? -1 : t * system.size + index;
  }

  /** The values of the leaves, `t` periods after the first. */
  private inputsAt(t: number): Float64Array {
    const { inputs, offsets, variables, shocks } = this;
    const { system } = this.problem;
    const { leaves, size } = system;
    const shockCount = system.structure.shocks.length;
    for (let i = 0; i < inputs.length; i++)
      inputs[i] = leaves[i].kind === 'shock' ? shocks[offsets[i] + t * shockCount] : variables[offsets[i] + t * size];
    return inputs;
  }

  residuals(x: Float64Array, out: Float64Array): void {
    const { periods, system, known } = this.problem;
    const own = new Float64Array(system.size);
    this.place(x);
    for (let t = 0; t < periods; t++) {
      this.residualsOf(this.inputsAt(t), own);
      for (let i = 0; i < own.length; i++) out[t * own.length + i] = own[i];
    }
    for (const { equation, variable, value } of known) out[equation] = x[variable] - value;
  }

  /** The Jacobian, with each equation divided by its largest term so that its units do not choose the pivots. */
  jacobian(x: Float64Array): { matrix: SparseRows; largest: Float64Array } {
    const { periods, system, constants, known, sizes } = this.problem;
    const { entries, size } = system;
    const slopesOf = system.jacobianProgram()(constants);
    const slopes = new Float64Array(entries.length);
    const starts = new Int32Array(x.length + 1);
    const columns = new Int32Array(periods * entries.length);
    const values = new Float64Array(columns.length);
    const largest = new Float64Array(x.length);
    this.place(x);
    for (let t = 0, row = 0, count = 0; t < periods; t++) {
      slopesOf(this.inputsAt(t), slopes);
      for (let equation = 0, i = 0; equation < size; equation++, row++) {
        const given = t === 0 ? known.find((candidate) => candidate.equation === equation) : undefined;
        for (; i < entries.length && entries[i].equation === equation; i++) {
          const { leaf, index } = entries[i];
          const column = this.columnOf(leaf.kind === 'shock', index, t + leaf.lag);
          if (column < 0 || (given && column !== given.variable)) continue;
          columns[count] = column;
          values[count] = given ? 1 : slopes[i];
          largest[row] = Math.max(
            largest[row],
            Math.abs(values[count++]) * Math.max(sizes[column % size], Math.abs(x[column])),
          );
        }
        starts[row + 1] = count;
        for (let at = starts[row]; at < count && largest[row] > 0; at++) values[at] /= largest[row];
      }
    }
    return { matrix: { starts, columns, values }, largest };
  }

  linearize(x: Float64Array): Factorization {
    const { matrix, largest } = this.jacobian(x);
    const factors = factorizeFrontally(matrix, this.problem.system.size);
    return {
      solve(right) {
        for (let row = 0; row < right.length; row++) right[row] /= largest[row];
        return factors.solve(right);
      },
    };
  }
}

/**
 * Newton's method with full steps. Where max or min switches, the damped method finds no step that improves, while a
 * full one guesses anew in which periods each bound binds, and as a rule is soon right. Returns a point near a root.
 */
function stepAcrossKinks(system: StackedSystem, start: Float64Array, scale: Float64Array): Float64Array | undefined {
  const x = start.slice();
  const step = new Float64Array(x.length);
  try {
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      system.residuals(x, step);
      if (!Number.isFinite(maxAbs(step))) return undefined;
      system.linearize(x).solve(step);
      step.forEach((move, i) => (x[i] -= move));
      if (step.every((move, i) => Math.abs(move) <= NEAR * Math.max(scale[i], Math.abs(x[i])))) return x;
    }
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
  }
  return undefined;
}

function findRoot(system: StackedSystem, start: Float64Array, scale: Float64Array): NewtonResult {
  const options = { maxIterations: MOST_ITERATIONS, leastDamping: 1e-3, scale };
  try {
    return newton(system, start, options);
  } catch (error) {
    const near = error instanceof NewtonError && stepAcrossKinks(system, start, scale);
    if (!near) throw error;
    return newton(system, near, options);
  }
}

/** The problem with its history and its shocks only `share` of the way from a state of rest. */
function scaledDown(problem: PathProblem, rest: Float64Array, share: number): PathProblem {
  const { longestLag, size } = problem.system;
  const partly = (value: number, variable: number): number => value + (1 - share) * (rest[variable] - value);
  return {
    ...problem,
    variables: problem.variables.map((value, at) => (at < longestLag * size ? partly(value, at % size) : value)),
    shocks: problem.shocks.map((value) => share * value),
    swaps: problem.swaps?.map((swap) => ({ ...swap, value: partly(swap.value, swap.variable) })),
    known: problem.known.map((given) => ({ ...given, value: partly(given.value, given.variable) })),
  };
}

/**
 * Solves all periods of a path at once by Newton's method (Laffargue 1990; Boucekkine 1995; Juillard 1996). Solving
 * them one by one is unstable where there is a stock such as capital; this is not. The root holds periods 1 to T.
 *
 * If that fails from the first guess, it starts from the easy problem in which the economy has always been at `rest`
 * and has no shocks, and moves to the true one in strides. If that fails too, it throws the first `NewtonError`.
 */
export function solveStacked(problem: PathProblem, rest: Float64Array): NewtonResult {
  let path = new StackedSystem(problem).guess;
  const scale = path.map((_, at) => problem.sizes[at % problem.system.size]);
  let failure: NewtonError | undefined;
  let iterations = 0;
  for (let reached = 0, stride = 1; stride >= SHORTEST_STRIDE;) {
    const share = Math.min(1, reached + stride);
    try {
      const found = findRoot(new StackedSystem(share < 1 ? scaledDown(problem, rest, share) : problem), path, scale);
      iterations += found.iterations;
      if (share === 1) return { ...found, iterations };
      path = found.root;
      reached = share;
      stride *= 2;
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
      failure ??= error;
      stride = (share - reached) / 2;
    }
  }
  throw failure;
}
