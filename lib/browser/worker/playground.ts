// The playground's computations. The page sends the whole experiment each time, so a stopped worker loses nothing.
import { solveScenario } from '../../analysis/dynare/path';
import { responsesFor } from '../../analysis/dynare/responses';
import { runsOf } from '../../analysis/dynare/runs';
import { toDynare } from '../../dynare/writing/write';
import { equationToLatex } from '../../model/latex';
import type { Model } from '../../model/model';
import { UNIT_ROOT_MARGIN } from '../../numerics/linear/eigenvalues';
import { compareAccuracy } from '../../report/accuracy';
import { dynareReport, frameOf, tableOptionsOf } from '../../report/dynare/report';
import { type NumberTable, tablesOf } from '../../report/dynare/tables';
import { plot } from '../../report/figures/plot';
import { moments } from '../../report/results/moments';
import { show } from '../../report/show';
import { eigenvalues } from '../../solvers/perturbation/eigenvalues';
import { perturb } from '../../solvers/perturbation/perturb';
import type { Solution } from '../../solvers/solution';
import { ComputationError, InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { escapeMarkdown } from '../../support/text';
import { CURVES_TABLE, type Description, drawnRuns, type Experiment, type ModelSource } from '../protocol';
import type { Responses, RunDescription } from '../protocol';
import { readModel } from './model-source';

const FIRST_VARIABLES = 6;
const PERIODS = 40;

/** A function that keeps its latest result, for as long as its arguments read the same. */
function remembered<Parameters extends unknown[], Result>(
  compute: (...parameters: Parameters) => Result,
): typeof compute {
  let latest: { key: string; result: Result } | undefined;
  return (...parameters) => {
    const key = JSON.stringify(parameters);
    if (latest?.key !== key) latest = { key, result: compute(...parameters) };
    return latest.result;
  };
}

const modelOf = remembered(readModel);

/** One of a file's commands, with the model as it stands there. */
interface Run {
  readonly label: string;
  readonly isPath: boolean;
  readonly model?: Model;
  readonly error?: Error;
}

function runsIn(model: Model): Run[] {
  const runs = runsOf(model).map((run) => ({ ...run, isPath: run.command !== 'stoch_simul' }));
  return runs.length > 0 ? runs : [{ label: 'Responses', isPath: false, model }];
}

function describeRun({ label, isPath }: Run, { structure, shocks, covariance }: Model): RunDescription {
  const { defaults = {}, commands } = structure.specification;
  const moving = shocks.filter((_, at) => covariance[at * (shocks.length + 1)] > 0);
  const listed = commands?.stochastic?.shocks?.find((shock) => moving.includes(shock));
  const shock = listed ?? moving[0] ?? shocks[0] ?? '';
  return { label, isPath, order: defaults.order ?? 1, periods: defaults.irf || PERIODS, shock };
}

export function describe(source: ModelSource): Description {
  const model = readModel(source);
  const { equations, labels, steadyState, commands } = model.structure.specification;
  const { shocks, variables } = model;
  const typeset = equations.map((equation, index) => {
    return `(${index + 1}) ${escapeMarkdown(equation.name ?? '')}\n\n$$\n${equationToLatex(equation, labels)}\n$$`;
  });
  const parameters = Object.entries(model.parameters)
    .filter(([name, value]) => Number.isFinite(value) && !steadyState.some((assignment) => assignment.name === name))
    .map(([name, value]) => ({ name, value, meaning: labels.get(name)?.description ?? '' }));
  return {
    equations: typeset.join('\n\n'),
    parameters,
    shocks,
    variables,
    firstVariables: (commands?.stochastic?.variables ?? variables).slice(0, FIRST_VARIABLES),
    runs: runsIn(model).map((run) => describeRun(run, run.model ?? model)),
    text: 'text' in source ? source.text : toDynare(model),
  };
}

/** What one run draws: a curve for each variable. */
interface Curves {
  readonly label: string;
  readonly title: string;
  readonly paths: Readonly<Record<string, readonly number[]>>;
  /** The variables that are in logs. */
  readonly logs: readonly string[];
  readonly note: string;
}

/** What decides the curves. The choice of variables does not. */
type Question = Omit<Experiment, 'variables'>;

/** Nothing, if the shock has no variance. */
function curvesOfRun(run: Run, question: Question): Curves | undefined {
  const { model, label } = run;
  if (!model) throw run.error;
  const { stochastic, scenario } = model.structure.specification.commands ?? {};
  if (run.isPath && scenario) {
    const paths = solveScenario(scenario(model)).variables;
    return { label, title: 'Path under perfect foresight', paths, logs: [], note: '' };
  }
  const own = describeRun(run, model);
  const { shock, order = own.order, periods = own.periods } = question;
  const { responses, impulse, baseline, logs } = responsesFor(perturb(model, { order }), periods, stochastic);
  if (!Object.hasOwn(responses, shock)) return undefined;
  const note = `Baseline: ${baseline}.${logs.length > 0 ? ` In logs: ${logs.join(', ')}.` : ''}`;
  return { label, title: `Responses to ${impulse} ${shock}`, paths: responses[shock], logs, note };
}

const runsFor = ({ source, changes, run }: Question): Run[] => drawnRuns(runsIn(modelOf(source).with(changes)), run);

const isFailure = (error: unknown): error is Error => error instanceof InputError || error instanceof ComputationError;

/** The result of a step, or the reason why it has none. */
function attempt<Result>(compute: () => Result): Result | Error {
  try {
    return compute();
  } catch (error) {
    if (isFailure(error)) return error;
    throw error;
  }
}

/** The curves of each run that is drawn. One that has no solution is left out, unless none has one. */
function curvesOf(question: Question): { all: Curves[]; remarks: string[] } {
  const runs = runsFor(question);
  const results = runs.map((run) => attempt(() => curvesOfRun(run, question)));
  if (results.every((result) => result instanceof Error)) throw results[0];
  const remarks = results.flatMap((result, at) => {
    const whose = runs.length > 1 ? `${runs[at].label}: ` : '';
    if (result) return result instanceof Error ? whose + result.message : [];
    return `${whose}${question.shock || 'The model'} has no variance, so nothing responds.`;
  });
  return {
    all: results.filter((result): result is Curves => !(result === undefined || result instanceof Error)),
    remarks,
  };
}

const presentCurves = remembered(curvesOf);
/** The curves before any slider moved, if the model has a solution there. */
const originalCurves = remembered((question: Question) => attempt(() => curvesOf(question).all[0]));

const showTable = (table: NumberTable): void => show(frameOf(table), { ...tableOptionsOf(table), name: table.name });

/** The roots say why a model has no stable solution, or many. */
function showEigenvalues({ model, isPath }: Run): void {
  const found = model && !isPath && attempt(() => eigenvalues(model));
  if (!found || found instanceof Error) return;
  const unstable = found.moduli.filter((modulus) => modulus >= 1 + UNIT_ROOT_MARGIN).length;
  tablesOf({ model, runs: [], eigenvalues: { ...found, unstable } }).forEach(showTable);
}

export function respond({ variables, ...question }: Experiment): Responses {
  const { parameters, structure } = modelOf(question.source).with(question.changes);
  const runs = runsFor(question);
  const curves = attempt(() => presentCurves(question));
  if (curves instanceof Error) {
    showEigenvalues(runs[0]);
    throw curves;
  }
  const { all, remarks } = curves;
  const isAlike = all.every((one) => one.note === all[0].note);
  const notes = isAlike ? [all[0]?.note ?? ''] : all.map((one) => `${one.label}: ${one.note}`);
  const note = [...notes, ...remarks].join('\n').trim();
  if (all.length === 0) return { parameters, note };
  if (variables.length === 0) return { parameters, note: 'Choose a variable to draw.' };

  const [{ isPath }] = runs;
  const hasTwin = runs.length === 1 && Object.keys(question.changes).length > 0;
  const original = hasTwin ? originalCurves({ ...question, changes: {} }) : undefined;
  const lineOf = (y: readonly number[]): { x: number[]; y: typeof y } => ({
    x: y.map((_, t) => t + Number(!isPath)),
    y,
  });
  const panels = variables.map((name) => {
    const meaning = structure.specification.labels.get(name)?.description;
    const lines = Object.fromEntries(
      all.map(({ label, paths }) => [runs.length > 1 ? label : 'At these parameters', lineOf(paths[name])]),
    );
    if (original && !(original instanceof Error)) {
      Object.assign(lines, {
        'At the original ones': { ...lineOf(original.paths[name]), style: 'exact', dash: 'dot' },
      });
    }
    const inLogs = all.every(({ logs }) => logs.includes(name));
    return {
      title: meaning && meaning !== name ? `${meaning} (${name})` : name,
      yLabel: isPath ? 'Level' : inLogs ? 'Log deviation' : 'Deviation',
      lines,
    };
  });
  const title = all.every((one) => one.title === all[0].title) ? all[0].title : `Responses to ${question.shock}`;
  const columns = panels.length === 4 ? 2 : Math.min(3, panels.length);
  const { drawing } = plot({ title, xLabel: 'Period', horizontal: isPath ? [] : [0], columns, panels });
  return { parameters, drawing, note };
}

/** Shows the numbers behind the figure: a row for each period, and a column for each curve. */
function showCurves({ variables, ...question }: Experiment): void {
  const { all } = presentCurves(question);
  const runs = runsFor(question);
  const curves = variables.flatMap((name) =>
    all.map(({ label, paths }) => ({ heading: runs.length > 1 ? `${name}: ${label}` : name, path: paths[name] })),
  );
  if (curves.length === 0) return;
  const rows = Array.from({ length: Math.max(...curves.map(({ path }) => path.length)) }, (_, t) => {
    return [String(t + Number(!runs[0].isPath)), curves.map(({ path }) => path[t] ?? NaN)] as const;
  });
  const [{ title, note }] = all;
  showTable({ name: CURVES_TABLE, title, note, index: 'period', columns: curves.map(({ heading }) => heading), rows });
}

function showMoments(solution: Solution): void {
  const found = attempt(() => moments(solution));
  if (found instanceof Error) warn(`There are no moments to show. ${found.message}`);
  // Where no variable is stationary, `moments` has said so.
  else if (Object.keys(found.mean).length > 0) show(found, { name: 'moments' });
}

/** Shows the tables that a file asks for, of all its commands or the chosen one, and moments even if it asks for none. */
export function summarize(experiment: Experiment): void {
  showCurves(experiment);
  const [first] = runsFor(experiment);
  const { source, changes, run } = experiment;
  const model = modelOf(source).with(changes);
  // A file with no command for it gets the solution whose responses are drawn.
  const order = experiment.order ?? (runsOf(model).length > 1 ? undefined : describeRun(first, model).order);
  const report = dynareReport(model, { order: first.isPath ? undefined : order, irf: 0 });
  const isChosen = ({ title }: NumberTable): boolean => run === undefined || title.startsWith(`${first.label}:`);
  const tables = tablesOf(report).filter((table) => !table.isPlotted && isChosen(table));
  // The decision rules are the longest table, so they go last.
  const isPolicy = ({ name }: NumberTable): boolean => /(^|-)policy$/.test(name);
  tables.filter((table) => !isPolicy(table)).forEach(showTable);
  const { solution, moments: asked } = run === undefined ? report : report.runs[run];
  if (!first.isPath && solution && !asked) showMoments(solution);
  tables.filter(isPolicy).forEach(showTable);
}

export function compare(experiment: Experiment): void {
  const [{ model, error }] = runsFor(experiment);
  if (!model) throw error;
  compareAccuracy(model).show();
}
