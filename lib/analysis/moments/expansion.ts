import { differentiate } from '../../model/derivative';
import {
  apply,
  type Dated,
  datedLeavesOf,
  evaluate,
  type Expression,
  fold,
  keyOf,
  type Leaf,
  substitute,
} from '../../model/expression';
import { branchesIn } from '../../model/kinks';
import type { PerturbationSolution } from '../../solvers/perturbation/solution';

/** A dated variable in a formula, with the formula's derivative in it at the steady state. */
export interface Term {
  readonly leaf: Dated;
  readonly slope: number;
}

function withoutLogOfExp(formula: Expression): Expression {
  return fold<Expression>([formula], (node, operands) => {
    if (node.kind !== 'apply') return node;
    const [inner] = operands;
    if (node.operator === 'log' && inner.kind === 'apply' && inner.operator === 'exp') return inner.operands[0];
    return apply(node.operator, ...operands);
  })[0];
}

/** A formula's Taylor expansion at the steady state, in the units of a perturbation: logs, for its variables in logs. */
export class Expansion {
  readonly level: number;
  readonly terms: readonly Term[];
  readonly isLinear: boolean;
  private readonly formula: Expression;
  private readonly slopes: readonly Expression[];
  private readonly valueOf: (leaf: Leaf) => number;

  constructor(solution: PerturbationSolution, formula: Expression) {
    const isInLogs = (leaf: Leaf): boolean => leaf.kind === 'variable' && solution.logs.includes(leaf.name);
    this.valueOf = (leaf) => (isInLogs(leaf) ? solution.coefficient(leaf.name) : solution.space.valueAtOrigin(leaf));
    this.formula = withoutLogOfExp(substitute(formula, (leaf) => (isInLogs(leaf) ? apply('exp', leaf) : undefined)));
    const leaves = datedLeavesOf(this.formula);
    this.slopes = leaves.map((leaf) => differentiate([this.formula], keyOf(leaf))[0]);
    this.level = evaluate(this.formula, this.valueOf);
    this.terms = leaves.map((leaf, i) => ({ leaf, slope: evaluate(this.slopes[i], this.valueOf) }));
    this.isLinear = datedLeavesOf(...this.slopes).length === 0;
  }

  /** Why the expansion would misstate the formula's moments, if it would. */
  get obstacle(): string | undefined {
    const { level, terms, isLinear } = this;
    if (terms.some(({ leaf }) => leaf.kind === 'shock')) return 'holds a shock';
    if (!terms.every(({ slope }) => Number.isFinite(level + slope))) return 'is undefined at the steady state';
    if (branchesIn(this.formula).length > 0) return 'has a kink or a jump';
    return !isLinear && terms.every(({ slope }) => slope === 0) ? 'is flat at the steady state' : undefined;
  }

  /** What the formula's curvature adds to its mean: ½ Σ f_ab Cov(a, b), over the pairs of its terms. */
  curvatureEffect(covarianceOf: (a: Dated, b: Dated) => number): number {
    let sum = 0;
    for (const { leaf } of this.terms) {
      differentiate(this.slopes, keyOf(leaf)).forEach(
        (second, i) => (sum += evaluate(second, this.valueOf) * covarianceOf(this.terms[i].leaf, leaf)),
      );
    }
    return sum / 2;
  }
}
