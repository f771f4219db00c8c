import { existsSync } from 'node:fs';
import { runCommands } from '../../analysis/dynare/results';
import type { Method } from '../../economies/economy';
import { ECONOMIES, GENERAL_METHODS } from '../../economies/registry';
import type { Model, Values } from '../../model/model';
import { locate } from '../../model/point';
import { StateSpace } from '../../model/state-space';
import { perturb } from '../../solvers/perturbation/perturb';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import type { Solution } from '../../solvers/solution';
import { checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { unknownName } from '../../support/spelling';
import type { Arguments, Command } from '../command';
import { parseMacros, parseNamedValues } from '../named-values';
import { solveJson, type SolveResult, solveText } from '../solve-output';

interface Target {
  readonly model: Model;
  readonly methods: Readonly<Record<string, () => Method>>;
}

function load(name: string, args: Arguments): Target {
  const parameters = parseNamedValues('set', args.all('set'), 'beta=0.98');
  if (Object.hasOwn(ECONOMIES, name)) {
    if (args.has('define'))
      throw new InputError('--define sets a macro variable of a .mod file. For a parameter, use --set.');
    const { model, methods } = ECONOMIES[name];
    return { model: model().with(parameters), methods: { ...GENERAL_METHODS, ...methods } };
  }
  if (!/[./\\]/.test(name) && !existsSync(name)) throw unknownName('economy', name, Object.keys(ECONOMIES));
  const { readDynare } = require('../../dynare/read') as typeof import('../../dynare/read');
  return { model: readDynare(name, { parameters, define: parseMacros(args.all('define')) }), methods: GENERAL_METHODS };
}

/** Checks the method and its flags, and returns what solves the model by it. */
function chooseSolver(
  { model, methods }: Target,
  args: Arguments,
): (model: Model, points: readonly Values[]) => Solution {
  const name = args.text('method') ?? 'perturbation';
  const order = args.number('order');
  if (name === 'perturbation') return (own) => perturb(own, { order, logs: args.has('logs') || undefined });
  if (!Object.hasOwn(methods, name))
    throw unknownName(`method for ${model.name}:`, name, ['perturbation', ...Object.keys(methods)]);
  const method = methods[name]();
  const misplaced = ['logs', 'pruning', ...(method.takesOrder ? [] : ['order'])].find((flag) => args.has(flag));
  if (misplaced)
    throw new InputError(
      `--${misplaced} does not apply to --method ${name}. Leave it out, or use --method perturbation.`,
    );
  return (own, points) => method.solve(own, { points, order });
}

function reportAccuracy(model: Model, args: Arguments): object {
  const { printAccuracy } = require('../accuracy-output') as typeof import('../accuracy-output');
  return printAccuracy(model, { quiet: args.has('json'), folder: args.text('out') });
}

/** The flags that ask for a solution, also beside `--accuracy` or from a file that asks for none. */
const SOLUTION_FLAGS = ['method', 'order', 'logs', 'at'];

function warnOfIdleFlags({ model, solution, impulses, moments, runs }: SolveResult, args: Arguments): void {
  // With several runs, a flag that is idle in one may matter in another.
  if (runs.length > 1) return;
  if (args.has('pruning') && !impulses && !moments) warn('--pruning has no effect without responses or moments.');
  else if (args.has('pruning') && solution instanceof PerturbationSolution && solution.order === 1)
    warn('--pruning has no effect at first order.');
  if (args.has('irf') && impulses && Object.keys(impulses.responses).length === 0)
    warn(`--irf has no effect: no shock of ${model.name} has a variance.`);
}

export const command: Command = {
  usage: '<economy | file.mod> [options]',
  positionals: [1, 1],
  flags: {
    method: {
      value: 'M',
      help: 'perturbation (the default), chebyshev, galerkin, finite-elements, smolyak, time-iteration, or a method of the economy',
    },
    order: { value: 'N', help: 'The order of the expansion, the degree of the polynomials, or the level of smolyak' },
    logs: { help: 'Expand in logs every variable whose steady state is positive' },
    set: { value: 'name=value', repeatable: true, help: 'Change a parameter' },
    define: { value: 'name=value', repeatable: true, help: 'Set a macro variable of a .mod file' },
    at: { value: "'k(-1)=23,z=0.01'", repeatable: true, help: 'Read the solution at a point' },
    irf: { value: 'PERIODS', help: 'Impulse responses to one standard deviation of each shock' },
    pruning: { help: 'Prune the solution behind the impulse responses and the moments' },
    accuracy: { help: 'Compare the methods on this model: Euler errors, moments and run time' },
    out: { value: 'DIR', help: 'Also write the tables and figures there' },
    json: { help: 'Print one JSON object' },
  },
  run(args) {
    const folder = args.text('out');
    if (folder !== undefined)
      (require('../../node/writable') as typeof import('../../node/writable')).checkWritableFolder(folder);
    const target = load(args.positionals[0], args);
    const solve = chooseSolver(target, args);
    const { model } = target;
    const points = args.all('at').map((text) => parseNamedValues('at', [text], "'k(-1)=23,z=0.01'"));
    const irf = args.has('irf') ? checkInteger('--irf', args.number('irf') as number, 0) : undefined;
    const needsSolution = SOLUTION_FLAGS.some((flag) => args.has(flag));
    // A misspelt point should not wait for a long solve.
    for (const point of points) locate(new StateSpace(model), point);

    const accuracy = args.has('accuracy') ? reportAccuracy(model, args) : undefined;
    if (accuracy && !needsSolution && !args.has('irf') && !args.has('json')) return;

    const read = new Map<Solution, { at: Values; values: Values }[]>();
    const { results, failure } = runCommands(model, {
      solve(own) {
        const solution = solve(own, points);
        read.set(
          solution,
          points.map((at) => ({ at, values: solution.at(at) })),
        );
        return solution;
      },
      needsSolution: needsSolution || Boolean(irf),
      irf,
      pruning: args.has('pruning') || undefined,
    });
    const result = { ...results, points: read };
    // What came before a failure is still printed: residuals and eigenvalues often show its cause.
    if (!args.has('json')) {
      const text = solveText(result);
      if (text) console.log(text);
    } else if (!failure) console.log(JSON.stringify({ ...solveJson(result), accuracy }));
    else if (accuracy) console.log(JSON.stringify({ accuracy }));
    if (failure) throw failure;
    warnOfIdleFlags(result, args);
    if (folder !== undefined)
      (require('../solve-files') as typeof import('../solve-files')).writeSolveFiles(result, folder);
  },
};
