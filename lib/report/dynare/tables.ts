import type { Decomposition, MomentTables } from '../../analysis/dynare/moment-tables';
import type { ForesightPath } from '../../analysis/dynare/path';
import type { Policy } from '../../analysis/dynare/policy';
import type { CommandResults, DynareResults, RootCount } from '../../analysis/dynare/results';
import type { FoundSteadyState } from '../../model/commands';
import type { Model, Values } from '../../model/model';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import { countOf } from '../../support/text';
import { shownResponses } from './responses';
import { sectionsOf, titleIn } from './sections';

/** A table of numbers, as the terminal, a notebook and an exported file all take it. */
export interface NumberTable {
  /** The stem of its files. */
  readonly name: string;
  readonly title: string;
  readonly note?: string;
  /** The heading of the row labels. */
  readonly index?: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly [label: string, values: readonly number[]])[];
  /** By default, numbers are shown to some significant digits. */
  readonly decimals?: number;
  /** Whether it has a row for each period, and so a figure shows it better. */
  readonly isPlotted?: boolean;
}

type Body = Pick<NumberTable, 'columns' | 'rows'>;

function byRow(records: Readonly<Record<string, Values>>): Body {
  const rows = Object.entries(records).map(([label, values]) => [label, Object.values(values)] as const);
  return { columns: Object.keys(Object.values(records)[0] ?? {}), rows };
}

function byColumn(records: Readonly<Record<string, Values | undefined>>): Body {
  const present = Object.entries(records).flatMap(([heading, values]) => (values ? { heading, values } : []));
  return {
    columns: present.map(({ heading }) => heading),
    rows: Object.keys(present[0].values).map((name) => [name, present.map(({ values }) => values[name])]),
  };
}

function byPeriod(paths: Readonly<Record<string, readonly number[]>>, first: number): Body & Partial<NumberTable> {
  const columns = Object.values(paths);
  const rows = (columns[0] ?? []).map((_, t) => [String(first + t), columns.map((path) => path[t])] as const);
  return { index: 'period', columns: Object.keys(paths), rows, isPlotted: true };
}

function residualTables({ model, residuals = [] }: CommandResults): NumberTable[] {
  const { equations } = model.structure.specification;
  return residuals.map(({ place, values }, k) => ({
    name: k === 0 ? 'residuals' : `residuals-${k + 1}`,
    title: `Residuals of the static equations, at ${place}`,
    columns: ['residual'],
    rows: values.map((value, i) => [`${i + 1} (${equations[i].name ?? equations[i].place})`, [value]]),
    index: 'equation',
  }));
}

const VERDICTS = {
  unique: 'The Blanchard–Kahn conditions hold',
  many: 'The Blanchard–Kahn conditions fail: there are many stable solutions',
  none: 'The Blanchard–Kahn conditions fail: there is no stable solution',
};

function eigenvalueTable({ moduli, unstable, forwardLooking, verdict }: RootCount): NumberTable {
  return {
    name: 'eigenvalues',
    title: 'Eigenvalues',
    note: `${countOf(unstable, 'unstable root')} for ${countOf(forwardLooking, 'forward-looking variable')}. ${VERDICTS[verdict]}.`,
    columns: ['modulus'],
    rows: moduli.map((modulus, i) => [String(i + 1), [modulus]]),
  };
}

/** The table of a perturbation's rules, whose terms go up to `degree`. */
export function policyTableOf(policy: Policy, { order, logs }: PerturbationSolution, degree: number): NumberTable {
  const sentences = [
    'Lagged variables are deviations from their steady state.',
    '(correction)' in policy && 'The constant includes the correction for risk.',
    order > degree && `Terms above degree ${degree} are not shown.`,
    logs.length > 0 && `In logs: ${logs.join(', ')}.`,
  ];
  return {
    name: 'policy',
    title: 'Policy and transition functions',
    note: sentences.filter(Boolean).join(' '),
    ...byRow(policy),
  };
}

/** The shares of the variables that move. With one shock they say nothing. */
function decompositionBody(decomposition: Decomposition = {}): Body & Pick<NumberTable, 'decimals'> {
  const { columns, rows } = byRow(decomposition);
  return { columns, rows: rows.filter(([, shares]) => shares.length > 1 && shares.some(Boolean)), decimals: 2 };
}

function momentTables(moments: MomentTables): NumberTable[] {
  const { kind, description, mean, standardDeviation, variance, skewness, kurtosis } = moments;
  const moving = Object.keys(mean).filter((name) => standardDeviation[name] > 0);
  const { correlation, autocorrelation } = moments;
  const conditional = Object.entries(moments.conditionalVarianceDecomposition ?? {}).flatMap(([horizon, shares]) =>
    Object.entries(shares).map(([name, values]) => [`${name}, horizon ${horizon}`, values] as const),
  );
  return [
    {
      name: 'moments',
      title: `Moments (${kind})`,
      note: description,
      ...byColumn({ mean, 'std. dev.': standardDeviation, variance, skewness, 'excess kurtosis': kurtosis }),
    },
    {
      name: 'variance-decomposition',
      title: `Variance decomposition in percent (${kind})`,
      ...decompositionBody(moments.varianceDecomposition),
    },
    {
      name: 'conditional-variance-decomposition',
      title: 'Conditional variance decomposition in percent (first order, unfiltered)',
      ...decompositionBody(Object.fromEntries(conditional)),
    },
    {
      name: 'correlations',
      title: `Correlations (${kind})`,
      columns: moving,
      rows: correlation ? moving.map((name) => [name, moving.map((other) => correlation[name][other])]) : [],
      decimals: 4,
    },
    {
      name: 'autocorrelations',
      title: `Autocorrelations (${kind})`,
      columns: (autocorrelation?.[moving[0]] ?? []).map((_, k) => `lag ${k + 1}`),
      rows: autocorrelation ? moving.map((name) => [name, autocorrelation[name]]) : [],
      decimals: 4,
    },
  ];
}

function responseTables(results: CommandResults): NumberTable[] {
  const { impulse, baseline, logs = [] } = results.impulses ?? {};
  return Object.entries(shownResponses(results)).map(([shock, paths]) => ({
    name: `responses-${shock}`,
    title: `Responses to ${impulse} ${shock}`,
    note: `Baseline: ${baseline}.${logs.length > 0 ? ` In logs: ${logs.join(', ')}.` : ''}`,
    ...byPeriod(paths, 1),
  }));
}

/** The shocks that are not the same in every period. */
export function movingShocks({ shocks }: ForesightPath): Record<string, number[]> {
  return Object.fromEntries(Object.entries(shocks).filter(([, path]) => path.some((value) => value !== path[0])));
}

function pathTables(path: ForesightPath): NumberTable[] {
  const initial = Object.fromEntries(Object.entries(path.variables).map(([name, [first]]) => [name, first]));
  return [
    {
      name: 'boundary-values',
      title: 'Initial and terminal values',
      ...byColumn({ 'period 0': initial, [`after period ${path.periods}`]: path.terminal }),
    },
    {
      name: 'path',
      title: `Perfect-foresight path over ${countOf(path.periods, 'period')}, in levels`,
      ...byPeriod({ ...path.variables, ...movingShocks(path) }, 0),
    },
  ];
}

/** The variables whose steady state is shown: all after `steady`, and otherwise those that `stoch_simul` lists. */
export function variablesAtRest({ structure, variables }: Model): readonly string[] {
  const { steady, stochastic } = structure.specification.commands ?? {};
  return (steady ? undefined : stochastic?.variables) ?? variables;
}

function steadyStateTable(model: Model): NumberTable {
  const steady = model.steadyState();
  const rows = variablesAtRest(model).map((name) => [name, [steady[name]]] as const);
  return { name: 'steady-state', title: 'Steady state', columns: ['value'], rows };
}

/** A column for each `steady` command. */
function steadyStatesTable(found: readonly FoundSteadyState[]): NumberTable {
  const isNamed = new Set(found.map(({ place }) => place)).size === found.length;
  const headingOf = (place: string, i: number): string =>
    found.length === 1 ? 'value' : isNamed ? place : `${i + 1} (${place})`;
  const columns = Object.fromEntries(found.map(({ place, values }, i) => [headingOf(place, i), values]));
  return { name: 'steady-state', title: 'Steady state', ...byColumn(columns) };
}

/** The tables of one command, in Dynare's order. */
export function commandTables(results: CommandResults): NumberTable[] {
  const { steadyStates, eigenvalues, solution, policy, moments, path } = results;
  const tables = [
    ...residualTables(results),
    ...(steadyStates?.length
      ? [steadyStatesTable(steadyStates)]
      : solution?.space.restsAtOrigin
        ? [steadyStateTable(solution.model)]
        : []),
    ...(eigenvalues ? [eigenvalueTable(eigenvalues)] : []),
    ...(policy && solution instanceof PerturbationSolution ? [policyTableOf(policy, solution, 2)] : []),
    ...(moments ? momentTables(moments) : []),
    ...responseTables(results),
    ...(path ? pathTables(path) : []),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

/** The tables of a report, run by run. No two have the same name. */
export function tablesOf(results: DynareResults, tablesFor = commandTables): NumberTable[] {
  const taken = new Set<string>();
  return sectionsOf(results).flatMap((section, index) =>
    tablesFor(section.results).map((table) => {
      const own = section.prefix + table.name;
      const name = taken.has(own) ? `run-${index + 1}-${own}` : own;
      taken.add(name);
      return { ...table, name, title: titleIn(section, table.title) };
    }),
  );
}
