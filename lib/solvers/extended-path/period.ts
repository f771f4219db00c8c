import type { CompiledFunction } from '../../model/compile';
import { differentiate } from '../../model/derivative';
import { type Expression, keyOf, substitute, variable } from '../../model/expression';
import { isolate } from '../../model/isolate';
import type { StateSpace } from '../../model/state-space';
import { type Block, triangularBlocks } from '../../numerics/linear/block-triangular';
import { type Factorization, factorize } from '../../numerics/linear/dense';
import { newton, NewtonError, type NewtonSystem } from '../../numerics/roots/newton';
import { smallNewton } from '../../numerics/roots/small-newton';
import { checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { listNames } from '../../support/spelling';
import type { Exception } from './options';

/** (state, expectations of tomorrow's variables, today's variables) fills in some of today's, or writes NaN. */
type Stage = (state: Float64Array, expected: Float64Array, variables: Float64Array) => void;

/** Far below that of the Type II iterations, which would otherwise not settle. */
const TOLERANCE = 1e-13;

/** Type I iterations. The equations of one period, for given expectations: f(zₜ, Eₜzₜ₊₁, zₜ₋₁, εₜ) = 0 solved for zₜ. */
export class Period {
  /** The Newton steps so far: the Type I iterations. A recursive model needs none. */
  iterations = 0;
  /** The size of each variable, against which Newton's steps are measured. */
  sizes: Float64Array;
  private readonly blocks: readonly Block[];
  private readonly stages: Stage[] = [];
  private readonly exceptional?: { readonly when: CompiledFunction; readonly use?: Stage };
  private readonly condition = new Float64Array(1);

  constructor(
    private readonly space: StateSpace,
    sizes: Float64Array,
    exception?: Exception,
  ) {
    this.sizes = sizes;
    const { model, layout } = space;
    const { structure } = model;
    this.blocks = this.orderEquations();
    const exogenous = layout.processes.map(({ name }): [number, Expression] => [
      structure.indexOf(name),
      variable(name),
    ]);
    let formulas = new Map(exogenous);
    const known = (root: Expression): Expression =>
      substitute(root, (leaf) =>
        leaf.kind === 'variable' && leaf.lag === 0 ? formulas.get(structure.indexOf(leaf.name)) : undefined,
      );
    for (const block of this.blocks) {
      const [row] = block.rows;
      const [column] = block.columns;
      const formula = block.rows.length === 1 && isolate(structure.residuals[row], structure.variables[column]);
      if (formula && this.givesSteadyState(formula, column)) {
        formulas.set(column, known(formula));
      } else {
        this.stages.push(this.explicitStage(formulas), this.simultaneousStage(block));
        formulas = new Map();
      }
    }
    this.stages.push(this.explicitStage(formulas));
    if (!exception) return;
    checkOptions(exception, ['name', 'when', 'use']);
    this.exceptional = {
      when: model.compile([space.parse(exception.when, 'The condition of the exception')], [space.keys]),
      use: exception.use && this.explicitStage(new Map([...exogenous, ...this.parseReplacements(exception.use)])),
    };
  }

  /** Writes today's variables. Those of a simultaneous block start from what `variables` holds. */
  solve(state: Float64Array, expected: Float64Array, variables: Float64Array): void {
    const { stages } = this;
    for (let i = 0; i < stages.length; i++) stages[i](state, expected, variables);
  }

  /** `solve` for a simulated period, in which the exception may apply. Returns whether it did. */
  simulate(state: Float64Array, expected: Float64Array, variables: Float64Array): boolean {
    const { exceptional, condition } = this;
    exceptional?.when(state, condition);
    if (condition[0] !== 0 && exceptional?.use) exceptional.use(state, expected, variables);
    else this.solve(state, expected, variables);
    return condition[0] !== 0;
  }

  /** Names the first equation that left a variable undefined. */
  describeFailure(variables: Float64Array): string {
    const { structure } = this.space.model;
    const block = this.blocks.find(({ columns }) => columns.some((column) => !Number.isFinite(variables[column])));
    if (!block) return 'the exogenous processes are not finite';
    const equations = listNames(block.rows.map((row) => structure.describeEquation(row)));
    return `no finite ${listNames(block.columns.map((column) => structure.variables[column]))} can be found from ${equations}`;
  }

  private orderEquations(): Block[] {
    const { structure } = this.space.model;
    const { equations, unknowns } = this.space.layout;
    const today = (row: number): number[] =>
      structure.leaves[row].flatMap(({ kind, name, lag }) =>
        kind === 'variable' && lag === 0 ? structure.indexOf(name) : [],
      );
    const blocks = triangularBlocks(new Map(equations.map((row) => [row, today(row)])), unknowns);
    const idle = equations.find((row) => blocks.every(({ rows }) => !rows.includes(row)));
    if (idle === undefined) return blocks;
    throw new ComputationError(
      `The extended path solves each period for today's variables, and ${structure.describeEquation(idle)} determines ` +
        'none of them. Rewrite it so that it does, or use perturbation.',
    );
  }

  /** A formula may take the wrong branch of a power. */
  private givesSteadyState(formula: Expression, column: number): boolean {
    const { model } = this.space;
    const { values } = model.steady;
    const result = new Float64Array(1);
    model.compile([formula])(values, values, values, new Float64Array(model.shocks.length), result);
    return Math.abs(result[0] - values[column]) <= 1e-6 * this.sizes[column];
  }

  private parseReplacements(use: Readonly<Record<string, string>>): Map<number, Expression> {
    const { model, layout } = this.space;
    const parsed = new Map(
      Object.entries(use).map(([name, text]) => [
        model.indexOf(name),
        this.space.parse(text, `The formula for ${name}`),
      ]),
    );
    const missing = layout.unknowns.filter((index) => !parsed.has(index));
    if (missing.length === 0) return parsed;
    const names = listNames(missing.map((index) => model.structure.variables[index]));
    throw new InputError(`The exception needs a formula for ${names} too.`);
  }

  /** Compiles (state, expected, variables, out). A process is read from the state, which is the later input. */
  private compile(outputs: readonly Expression[]): CompiledFunction {
    const { model, keys } = this.space;
    const [, today, tomorrow] = model.structure.layout.inputs;
    return model.compile(outputs, [tomorrow, today, keys]);
  }

  private explicitStage(formulas: ReadonlyMap<number, Expression>): Stage {
    const targets = Int32Array.from(formulas.keys());
    const results = new Float64Array(formulas.size);
    const compute = this.compile([...formulas.values()]);
    return (state, expected, variables) => {
      compute(expected, variables, state, results);
      for (let i = 0; i < targets.length; i++) variables[targets[i]] = results[i];
    };
  }

  private simultaneousStage({ rows, columns }: Block): Stage {
    const { structure, steady } = this.space.model;
    const equations = rows.map((row) => structure.residuals[row]);
    const slopes = columns.map((column) => differentiate(equations, keyOf(variable(structure.variables[column]))));
    const residuals = this.compile(equations);
    const jacobian = this.compile(rows.flatMap((_, row) => slopes.map((column) => column[row])));
    const size = rows.length;
    const matrix = new Float64Array(size * size);
    const scale = new Float64Array(size);
    const largest = new Float64Array(size);
    // Each equation is divided by its largest term, so that its units do not choose the pivots.
    const factorizeScaled = (): Factorization => {
      for (let i = 0; i < size; i++) {
        largest[i] = Number.MIN_VALUE;
        for (let j = 0; j < size; j++) largest[i] = Math.max(largest[i], Math.abs(matrix[i * size + j]) * scale[j]);
        for (let j = 0; j < size; j++) matrix[i * size + j] /= largest[i];
      }
      const factors = factorize(matrix, size);
      return {
        solve(right) {
          for (let i = 0; i < size; i++) right[i] /= largest[i];
          return factors.solve(right);
        },
      };
    };
    const both = this.compile(equations.flatMap((equation, row) => [...slopes.map((column) => column[row]), equation]));
    // The arguments of the stage's latest call.
    let state: Float64Array, expected: Float64Array, variables: Float64Array;
    const at = (x: Float64Array): Float64Array => {
      for (let i = 0; i < x.length; i++) variables[columns[i]] = x[i];
      return variables;
    };
    const system: NewtonSystem = {
      residuals: (x, out) => residuals(expected, at(x), state, out),
      linearize: (x) => {
        jacobian(expected, at(x), state, matrix);
        return factorizeScaled();
      },
    };
    const solveQuickly = smallNewton((x, out) => both(expected, at(x), state, out), size, TOLERANCE);
    const [start, trial] = [new Float64Array(size), new Float64Array(size)];
    return (ownState, ownExpected, ownVariables) => {
      state = ownState;
      expected = ownExpected;
      variables = ownVariables;
      for (let i = 0; i < size; i++) {
        trial[i] = start[i] = (Number.isFinite(variables[columns[i]]) ? variables : steady.values)[columns[i]];
        scale[i] = this.sizes[columns[i]] || 1;
      }
      const steps = solveQuickly(trial, scale);
      this.iterations += steps;
      if (steps > 0) return void at(trial);
      try {
        const { root, iterations } = newton(system, start, { tolerance: TOLERANCE, scale });
        this.iterations += iterations;
        at(root);
      } catch (error) {
        if (!(error instanceof NewtonError)) throw error;
        at(start.fill(NaN));
      }
    };
  }
}
