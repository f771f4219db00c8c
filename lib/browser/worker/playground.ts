// The playground's computations. The page sends the whole experiment each time, so a stopped worker loses nothing.
import { responsesFor } from '../../analysis/dynare/responses';
import { theoreticalMoments } from '../../report/results/moments';
import { parseDynare } from '../../dynare/read';
import { toDynare } from '../../dynare/writing/write';
import { ECONOMIES } from '../../economies/registry';
import { equationToLatex } from '../../model/latex';
import type { Model } from '../../model/model';
import { compareAccuracy } from '../../report/accuracy';
import { dynareReport, frameOf, tableOptionsOf } from '../../report/dynare/report';
import { type NumberTable, tablesOf } from '../../report/dynare/tables';
import { plot } from '../../report/figures/plot';
import { tabulate } from '../../report/frames';
import { show } from '../../report/show';
import { perturb } from '../../solvers/perturbation/perturb';
import { escapeMarkdown } from '../../support/text';
import type { Description, Experiment, ModelSource, Responses } from '../protocol';

const FIRST_VARIABLES = 6;
const HIGHEST_ORDER = 3;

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

function read(source: ModelSource): Model {
  return 'economy' in source ? ECONOMIES[source.economy].model() : parseDynare(source.text, { file: source.file });
}

const modelOf = remembered(read);

function isDeterministic({ structure }: Model): boolean {
  const { scenario, stochastic } = structure.specification.commands ?? {};
  return scenario !== undefined && stochastic === undefined;
}

/** A curve for each variable, with the period at which they start and what they are, in words. */
interface Curves {
  readonly paths?: Readonly<Record<string, readonly number[]>>;
  readonly firstPeriod: number;
  readonly note: string;
}

function curvesOf(model: Model, order: number, periods: number, shock: string): Curves {
  if (isDeterministic(model)) {
    return {
      paths: dynareReport(model).path?.variables,
      firstPeriod: 0,
      note: 'The path under perfect foresight, in levels.',
    };
  }
  const { stochastic } = model.structure.specification.commands ?? {};
  const { responses, impulse, baseline, logs } = responsesFor(perturb(model, { order }), periods, stochastic);
  if (!Object.hasOwn(responses, shock))
    return { firstPeriod: 1, note: `${shock || 'The model'} has no variance, so nothing responds.` };
  const units = logs.length > 0 ? ` In logs: ${logs.join(', ')}.` : '';
  return {
    paths: responses[shock],
    firstPeriod: 1,
    note: `Responses to ${impulse} ${shock}. Baseline: ${baseline}.${units}`,
  };
}

/** The curves before any slider moved, if the model has a solution there. */
const originalPaths = remembered((source: ModelSource, order: number, periods: number, shock: string) => {
  try {
    return curvesOf(modelOf(source), order, periods, shock).paths;
  } catch {
    return undefined;
  }
});

export function describe(source: ModelSource): Description {
  const model = read(source);
  const { equations, labels, steadyState, defaults = {}, commands } = model.structure.specification;
  const { shocks, variables } = model;
  const typeset = equations.map((equation, index) => {
    return `(${index + 1}) ${escapeMarkdown(equation.name ?? '')}\n\n$$\n${equationToLatex(equation, labels)}\n$$`;
  });
  const parameters = Object.entries(model.parameters)
    .filter(([name, value]) => Number.isFinite(value) && !steadyState.some((assignment) => assignment.name === name))
    .map(([name, value]) => ({ name, value, meaning: labels.get(name)?.description ?? '' }));
  const start = {
    source,
    changes: {},
    order: Math.min(defaults.order ?? 1, HIGHEST_ORDER),
    periods: defaults.irf || 40,
    shock: (commands?.stochastic?.shocks ?? shocks)[0] ?? '',
    variables: (commands?.stochastic?.variables ?? variables).slice(0, FIRST_VARIABLES),
  };
  const text = 'text' in source ? source.text : toDynare(model);
  return {
    equations: typeset.join('\n\n'),
    parameters,
    shocks,
    variables,
    isDeterministic: isDeterministic(model),
    text,
    start,
  };
}

export function respond({ source, changes, order, periods, shock, variables }: Experiment): Responses {
  const model = modelOf(source).with(changes);
  const { parameters, structure } = model;
  const { paths, firstPeriod, note } = curvesOf(model, order, periods, shock);
  if (!paths) return { parameters, note };
  if (variables.length === 0) return { parameters, note: 'Choose a variable to draw.' };
  const original = originalPaths(source, order, periods, shock);
  const panels = variables.map((name) => {
    const meaning = structure.specification.labels.get(name)?.description;
    const lines = {
      'At these parameters': paths[name],
      ...(original && { 'At the original ones': { y: original[name], style: 'exact', dash: 'dot' as const } }),
    };
    const x = paths[name].map((_, period) => firstPeriod + period);
    return { title: meaning && meaning !== name ? `${meaning} (${name})` : name, x, lines };
  });
  const horizontal = isDeterministic(model) ? [] : [0];
  const { drawing } = plot({ xLabel: 'Period', horizontal, columns: panels.length === 4 ? 2 : 3, panels });
  return { parameters, drawing, note };
}

function showMoments(model: Model): void {
  const { mean, standardDeviation, autocorrelation, description } = theoreticalMoments(perturb(model, { order: 1 }));
  const row = (name: string): object => ({
    mean: mean[name],
    'std. dev.': standardDeviation[name],
    autocorrelation: autocorrelation[name],
  });
  show(tabulate(Object.keys(mean), row), { title: 'Moments', note: description, name: 'moments' });
}

/** Shows the tables that a file asks for, and moments even if it asks for none. */
export function summarize({ source, changes, order }: Experiment): void {
  const model = modelOf(source).with(changes);
  const report = dynareReport(model, isDeterministic(model) ? {} : { order, irf: 0 });
  const tables = tablesOf(report).filter(({ isPlotted }) => !isPlotted);
  const showTable = (table: NumberTable): void => show(frameOf(table), { ...tableOptionsOf(table), name: table.name });
  // The decision rules are the longest table, so they go last.
  tables.filter(({ name }) => name !== 'policy').forEach(showTable);
  if (report.solution && !report.moments) showMoments(model);
  tables.filter(({ name }) => name === 'policy').forEach(showTable);
  if (report.solution) for (const [name, figure] of Object.entries(report.figures)) show(figure, { name });
}

export function compare({ source, changes }: Experiment): void {
  compareAccuracy(modelOf(source).with(changes)).show();
}
