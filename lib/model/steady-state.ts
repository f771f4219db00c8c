import { factorize } from '../numerics/dense';
import { leastSquares } from '../numerics/least-squares';
import { newton, NewtonError } from '../numerics/newton';
import { ComputationError } from '../support/errors';
import { perObject } from '../support/lazy';
import { listNames } from '../support/spelling';
import { subtract } from './algebra';
import type { Calibration } from './calibration';
import { compile } from './compile';
import { differentiate } from './derivative';
import { datedLeavesOf, evaluate, substitute, variable, ZERO } from './expression';
import type { Structure } from './structure';

/** A point at which the model rests without shocks. */
export interface SteadyState {
  /** Every variable, auxiliary ones included. */
  readonly values: Float64Array;
  /** The parameters and then `values`: what the structure's programs are bound to. */
  readonly constants: Float64Array;
  /** The values of the structure's Jacobian entries there. */
  readonly jacobian: Float64Array;
}

interface Candidate extends SteadyState {
  /** The equations that do not hold, the worst first. */
  readonly faults: readonly { equation: number; residual: number }[];
}

/** An equation holds if changing its variables by this fraction could account for its residual. */
const RELATIVE_TOLERANCE = 1e-8;
/** In that test a variable counts as at least this large, since one that should be 0 has no scale of its own. */
const LEAST_SIZE = 1e-4;

/** The declared equations with every date and shock removed, and their sparse Jacobian. */
const staticForm = perObject(({ specification: { equations, parameters, variables } }: Structure) => {
  const residuals = equations.map(({ left, right }) =>
    substitute(subtract(left, right), (leaf) => {
      if (leaf.kind === 'parameter') return undefined;
      return leaf.kind === 'shock' ? ZERO : variable(leaf.name);
    }),
  );
  const entries = residuals.flatMap((residual, row) => datedLeavesOf(residual).map(({ name }) => ({ row, name })));
  const slopes = entries.map(({ row, name }) => differentiate([residuals[row]], name)[0]);
  const layout = { constants: parameters, inputs: [variables] };
  return { entries, residuals: compile(residuals, layout), jacobian: compile(slopes, layout) };
});

function examine(structure: Structure, calibration: Calibration, declared: Float64Array, slack: number): Candidate {
  const { parameters } = structure.specification;
  const size = structure.variables.length;
  const constants = new Float64Array(parameters.length + size);
  parameters.forEach((name, i) => (constants[i] = calibration.parameters[name]));
  const values = constants.subarray(parameters.length);
  values.set(declared);
  structure.auxiliaries.forEach(({ definition }, i) => {
    values[declared.length + i] = evaluate(definition, ({ kind, name }) => {
      if (kind === 'shock') return 0;
      return kind === 'parameter' ? calibration.parameters[name] : values[structure.indexOf(name)];
    });
  });

  const entries = structure.jacobianEntries();
  const [shocks, residuals, jacobian] = [structure.shocks.length, size, entries.length].map((n) => new Float64Array(n));
  structure.residualProgram()(constants)(values, values, values, shocks, residuals);
  structure.jacobianProgram()(constants)(values, values, values, shocks, jacobian);
  const allowed = new Array<number>(size).fill(slack);
  entries.forEach(({ equation, leaf, index }, i) => {
    if (leaf.kind === 'shock' || !Number.isFinite(jacobian[i])) return;
    allowed[equation] += RELATIVE_TOLERANCE * Math.abs(jacobian[i]) * Math.max(Math.abs(values[index]), LEAST_SIZE);
  });
  const excess = (i: number): number =>
    Number.isFinite(residuals[i]) ? Math.abs(residuals[i]) / allowed[i] : Infinity;
  const faults = allowed
    .map((_, equation) => ({ equation, residual: residuals[equation] }))
    .filter(({ equation }) => excess(equation) > 1)
    .sort((a, b) => excess(b.equation) - excess(a.equation) || 0);
  return { values, constants, jacobian, faults };
}

/** Searches over the variables in `free`: by Newton, and by least squares where that fails, as under a unit root. */
function* search(structure: Structure, first: Candidate, free: readonly string[]): Generator<Float64Array> {
  const form = staticForm(structure);
  const size = structure.specification.variables.length;
  const columns = new Map(free.map((name, column) => [name, column]));
  const [evaluateResiduals, evaluateSlopes] = [form.residuals(first.constants), form.jacobian(first.constants)];
  const whole = (x: Float64Array): Float64Array => {
    const point = first.values.slice(0, size);
    free.forEach((name, column) => (point[structure.indexOf(name)] = x[column]));
    return point;
  };
  const residuals = (x: Float64Array, out: Float64Array = new Float64Array(size)): Float64Array => {
    evaluateResiduals(whole(x), out);
    return out;
  };
  const jacobian = (x: Float64Array): Float64Array => {
    const [slopes, matrix] = [new Float64Array(form.entries.length), new Float64Array(size * free.length)];
    evaluateSlopes(whole(x), slopes);
    form.entries.forEach(({ row, name }, i) => {
      const column = columns.get(name);
      if (column !== undefined) matrix[row * free.length + column] = slopes[i];
    });
    return matrix;
  };
  const start = Float64Array.from(free, (name) => first.values[structure.indexOf(name)]);
  if (free.length === size) {
    try {
      yield whole(newton({ residuals, linearize: (x) => factorize(jacobian(x), size) }, start).root);
    } catch (error) {
      if (!(error instanceof NewtonError)) throw error;
    }
  }
  yield whole(leastSquares({ residuals, jacobian }, start));
}

function describeFaults(structure: Structure, { faults }: Candidate): string {
  const shown = faults.slice(0, 3).map(({ equation, residual }) => {
    const fault = Number.isFinite(residual) ? `is off by ${residual.toPrecision(3)}` : 'is undefined';
    return `${structure.describeEquation(equation)} ${fault}`;
  });
  return shown.join('; ') + (faults.length > shown.length ? `; and ${faults.length - shown.length} more fail` : '');
}

/** The steady state: the closed form with its residuals checked, and a search for whatever that leaves open. */
export function findSteadyState(structure: Structure, calibration: Calibration): SteadyState {
  const { variables, steadyStateTolerance = 0 } = structure.specification;
  const { closedForm, guess } = calibration;
  const start = Float64Array.from(variables, (name) => closedForm.get(name) ?? guess.get(name) ?? 0);
  const undefinedNames = variables.filter((_, i) => !Number.isFinite(start[i]));
  if (undefinedNames.length > 0) {
    throw new ComputationError(
      `There is no steady state at these parameter values: the formula for ${listNames(undefinedNames)} gives no finite number.`,
    );
  }
  const first = examine(structure, calibration, start, closedForm.size > 0 ? steadyStateTolerance : 0);
  if (first.faults.length === 0) return first;

  const free = variables.filter((name) => !closedForm.has(name));
  let best = first;
  for (const point of free.length > 0 ? search(structure, first, free) : []) {
    best = examine(structure, calibration, point, 0);
    if (best.faults.length === 0) return best;
  }
  const faults = describeFaults(structure, best);
  if (closedForm.size > 0) {
    throw new ComputationError(
      `The given steady state is wrong: ${faults}. Correct its formulas, or give a guess instead.`,
    );
  }
  throw new ComputationError(
    `No steady state was found. At the best point reached, ${faults}. ` +
      'The model may have none; if it has one, give a guess nearer to it (a variable with no guess starts at 0).',
  );
}
