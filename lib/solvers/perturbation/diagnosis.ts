import type { Model } from '../../model/model';
import { processesOf } from '../../model/processes';
import { describeValues } from '../../model/steady/faults';
import type { Structure } from '../../model/structure';
import { type Complex, complex, times } from '../../numerics/linear/complex';
import { range } from '../../numerics/linear/dense';
import { type Dependence, nearestDependence } from '../../numerics/linear/dependence';
import type { OrderedQz } from '../../numerics/linear/qz';
import type { Root } from '../../numerics/linear/eigenvalues';
import { ComputationError } from '../../support/errors';
import { listNames } from '../../support/spelling';
import { countOf } from '../../support/text';
import type { LinearSystem } from './linearize';
import type { Plan } from './plan';

/** The linearised model has many stable solutions, or none. */
export class BlanchardKahnError extends ComputationError {
  constructor(
    message: string,
    readonly verdict: 'many' | 'none',
    readonly roots: readonly Root[],
  ) {
    super(message);
  }
}

/** What is known when the first order fails. */
export interface Failure {
  readonly model: Model;
  readonly plan: Plan;
  readonly system: LinearSystem;
  readonly stableBelow: number;
  /** All roots, the exogenous states' included. */
  readonly roots: readonly Root[];
  /** Of Klein's form. There is none if the static variables are undetermined. */
  readonly qz?: OrderedQz;
  /** The coordinate of an exogenous state that has an unstable root. */
  readonly explosive?: number;
}

/** A number that is no root of any ordinary model. */
const GENERIC: Complex = complex(0.7390851, 0.5671433);
/** Balanced equations that are this near to dependent at such a number are dependent. */
const DEPENDENT_BELOW = 1e-10;

/** The linearised equations along paths that grow at the rate λ. They are dependent exactly when λ is a root. */
function dependenceAt(structure: Structure, slopes: Float64Array, lambda: Complex): Dependence {
  const powers = [complex(1, 0), lambda, times(lambda, lambda)];
  return nearestDependence(structure.variables.length, (add) =>
    structure.jacobianEntries().forEach(({ equation, leaf, index }, i) => {
      if (leaf.kind === 'variable') add(equation, index, times(complex(slopes[i], 0), powers[leaf.lag + 1]));
    }),
  );
}

const largestOf = (values: readonly number[]): number => values.indexOf(Math.max(...values));

function describeDependence(structure: Structure, { rows, columns }: Dependence): string {
  const involved = (weights: readonly number[]): number[] => weights.flatMap((weight, i) => (weight > 1e-6 ? [i] : []));
  const equations = [...new Set(involved(rows).map((i) => structure.describeEquation(i)))];
  const open = listNames(involved(columns).flatMap((i) => structure.specification.variables[i] ?? []));
  const fault =
    equations.length === 1
      ? `${equations[0]} says nothing to first order at the steady state`
      : `${equations.at(-1)} repeats, or follows from, ${listNames(equations.slice(0, -1))}`;
  return `The equations are not independent: ${fault}. That leaves ${open} undetermined. Replace it with the missing condition.`;
}

/** The equation to which a root is most sensitive. */
function describeRoot(structure: Structure, slopes: Float64Array, root: Root | undefined): string {
  if (!root || !Number.isFinite(root.modulus)) return '';
  const { rows, columns } = dependenceAt(structure, slopes, root);
  const shares = rows.map(() => 0);
  structure.jacobianEntries().forEach(({ equation, leaf, index }, i) => {
    if (leaf.lag !== 0) shares[equation] += rows[equation] * Math.abs(slopes[i]) * columns[index];
  });
  return ` The nearest, of modulus ${root.modulus.toPrecision(4)}, comes mostly from ${structure.describeEquation(largestOf(shares))}.`;
}

const TIMING =
  'a variable is dated when it is decided, so capital is k = (1-delta)*k(-1) + i, and an AR(1) is z = rho*z(-1) + e.';

/** Advice on the equations that look like a law of motion dated one period late, if there are any. */
function lateTiming(structure: Structure): string {
  const suspects = structure.specification.equations.flatMap(({ left }, equation) => {
    const leads = structure.leaves[equation].filter(({ lag }) => lag > 0);
    if (leads.length !== 1) return [];
    const { name } = leads[0];
    const standsAlone = left.kind === 'variable' && left.lag > 0;
    const followsToday = structure.leaves[equation].some((leaf) => leaf.name === name && leaf.lag === 0);
    // A price is written x = … x(+1), and is rightly never lagged.
    const isPrice = left.kind === 'variable' && left.lag === 0;
    const isLate = standsAlone || (followsToday && !isPrice && !structure.lagged.has(name));
    return isLate ? [`${name}(+1) in ${structure.describeEquation(equation)}`] : [];
  });
  return suspects.length > 0 ? ` Check the timing of ${listNames(suspects)}: ${TIMING}` : '';
}

/** The processes whose own lag has a coefficient above 1. */
function explosiveProcesses(structure: Structure, slopes: Float64Array, stableBelow: number): string {
  const entries = structure.jacobianEntries();
  const explosive = processesOf(structure).filter(({ name, equation, drivers }) => {
    const slopeAt = (lag: number): number =>
      Math.abs(
        slopes[
          entries.findIndex(
            (entry) => entry.equation === equation && entry.leaf.name === name && entry.leaf.lag === lag,
          )
        ],
      );
    return (
      drivers.filter(({ kind }) => kind === 'variable').length === 1 &&
      slopeAt(-1) > slopeAt(0) * Math.max(1, stableBelow)
    );
  });
  return explosive
    .map(({ name, equation }) => ` In ${structure.describeEquation(equation)}, ${name} explodes by itself.`)
    .join('');
}

/** The endogenous state that the stable subspace reaches least: the one that makes Z₁₁ singular. */
function unreachedState({ lags, forward }: Plan, { vectors }: OrderedQz): number {
  const size = lags.length + forward.length;
  const { rows } = nearestDependence(lags.length, (add) => {
    for (const i of range(lags.length)) {
      for (const j of range(lags.length))
        add(i, j, complex(vectors[2 * (i * size + j)], vectors[2 * (i * size + j) + 1]));
    }
  });
  return lags[largestOf(rows)].coordinate;
}

function describeRank({ structure, layout }: Plan, coordinate: number): string {
  const state = layout.coordinates[coordinate];
  const equation = structure.leaves.findIndex((leaves) =>
    leaves.some((leaf) => leaf.name === state.name && (leaf.lag < 0 || leaf.kind === 'shock')),
  );
  const where = equation < 0 ? '' : ` in ${structure.describeEquation(equation)}`;
  return (
    'The Blanchard–Kahn rank condition fails: the count of stable roots is right, but they belong to the wrong variables. ' +
    `No stable path starts from a general value of ${structure.label(state)}${where}, and no choice can offset it.`
  );
}

/**
 * The point of expansion, since a search may have found another steady state than the one that was meant. Variables
 * that it took from a guess to 0 come first.
 */
export function describeSteadyState(model: Model): string {
  const { values } = model.steady;
  const declared = range(model.variables.length);
  const vanished = declared.filter((i) => values[i] === 0 && model.guessOf(model.variables[i]) !== 0);
  if (vanished.length === 0 && declared.every((i) => values[i] === 0))
    return ' The steady state used is 0 for every variable.';
  const shown = [...new Set([...vanished, ...declared])];
  const used = ` The steady state used is ${describeValues(model.structure, values, shown)}.`;
  if (vanished.length === 0) return used;
  const names = listNames(vanished.map((i) => model.variables[i]));
  return `${used} The search took ${names} from the guess to 0: if that is a corner, give a guess nearer the interior steady state.`;
}

/** Says why a model has no unique stable first-order solution. */
export function diagnose({ model, plan, system, stableBelow, roots, qz, explosive }: Failure): ComputationError {
  const { structure, layout, lags } = plan;
  const { slopes } = system;
  const steadyState = describeSteadyState(model);
  const states = layout.coordinates.length;
  const stable = roots.filter(({ modulus }) => modulus < stableBelow).length;
  const generic = dependenceAt(structure, slopes, GENERIC);
  const hasNoOtherCause = stable === states && explosive === undefined && lags.length === 0;
  if (!qz || generic.distance < DEPENDENT_BELOW || hasNoOtherCause)
    return new ComputationError(describeDependence(structure, generic) + steadyState);

  const failure = (verdict: 'many' | 'none', finding: string, ...advice: string[]): BlanchardKahnError =>
    new BlanchardKahnError(finding + steadyState + advice.join(''), verdict, roots);
  const explosions = explosiveProcesses(structure, slopes, stableBelow);
  if (stable === states)
    return failure(
      'none',
      describeRank(plan, explosive ?? unreachedState(plan, qz)),
      explosions,
      lateTiming(structure),
    );

  const names = states > 0 ? ` (${listNames(layout.coordinates.map((leaf) => structure.label(leaf)))})` : '';
  const counts = `${countOf(stable, 'stable root')} for ${countOf(states, 'state')}${names}`;
  const sorted = [...roots].sort((a, b) => a.modulus - b.modulus);
  if (stable > states) {
    return failure(
      'many',
      `Too many stable roots, so the solution is not unique (Blanchard–Kahn): ${counts}.`,
      lateTiming(structure) ||
        `${describeRoot(structure, slopes, sorted[stable - 1])} Check the parameters, and the timing: ${TIMING}`,
    );
  }
  return failure(
    'none',
    `Too few stable roots, so every solution explodes (Blanchard–Kahn): ${counts}.`,
    explosions || describeRoot(structure, slopes, sorted[stable]),
    ' Check the parameters, and the timing: a price or other forward-looking variable needs its lead, not a lag.',
  );
}
