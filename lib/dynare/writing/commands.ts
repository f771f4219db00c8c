import type { Commands, Run, Scenario } from '../../model/commands';
import { declaredSystem } from '../../model/dated-system';
import type { Model } from '../../model/model';
import { printNumber } from '../../model/print';

/** The name under which a declared name is written. */
export type Naming = (name: string) => string;

/** Options that a command can only turn on. To turn one off, or to give it a value, a file sets it in `options_`. */
const SWITCHES = /^(pruning|loglinear|no(corr|decomposition|functions|moments)|relative_irf|partial_information)$/;
const PLAIN_VALUE = /^[\w\s.,:()[\]+-]*$/;

export function block(keyword: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`${keyword};`, ...lines.map((line) => `  ${line}`), 'end;'];
}

const commandsOf = ({ structure }: Model): Commands => structure.specification.commands ?? {};

function steadyCommand({ structure }: Model): string {
  return structure.specification.steadyStateTolerance === Infinity ? 'steady(nocheck);' : 'steady;';
}

/** The `steady`, `resid` and `check` that a model's file has. */
export function checkCommands(model: Model): string[] {
  const { steady, residuals, check } = commandsOf(model);
  return [
    ...(steady ? [steadyCommand(model)] : []),
    ...(residuals ? ['resid;'] : []),
    ...(check?.qzCriterium ? [`options_.qz_criterium = ${check.qzCriterium};`] : []),
    ...(check ? ['check;'] : []),
  ];
}

/** `stoch_simul` with every option that is in force at `run`, and what else it starts from. */
export function stochasticCommands(model: Model, run: Run, nameOf: Naming): string[] {
  const { stochastic, start } = commandsOf(model);
  const { variables = [], shocks, moments } = stochastic ?? {};
  const options = new Map(run.options).set('order', String(model.structure.specification.defaults?.order));
  options.delete('irf_shocks');
  if (shocks) options.set('irf_shocks', `(${shocks.map(nameOf).join(', ')})`);
  const [inside, before]: string[][] = [[], []];
  for (const [name, value] of options) {
    if (!PLAIN_VALUE.test(value)) continue;
    const isSet = value !== '' && (SWITCHES.test(name) || (name.endsWith('_filter') && Number(value) === 0));
    if (isSet) before.push(`options_.${name} = ${value};`);
    else inside.push(value ? `${name}=${value}` : name);
  }
  // The start names k(0) of histval as "k(-1)", which it is in period 1.
  const history = Object.entries(start?.(model) ?? {}).map(([label, value]) => {
    const [name, lag] = label.split(/[()]/);
    return `${nameOf(name)}(${Number(lag) + 1}) = ${printNumber(value)};`;
  });
  return [
    ...checkCommands(model),
    ...block('histval', history),
    ...(moments?.seed ? [`set_dynare_seed(${moments.seed});`] : []),
    ...before,
    `${[`stoch_simul(${inside.join(', ')})`, ...variables.map(nameOf)].join(' ')};`,
  ];
}

/** In a written file a shock is the deviation from its terminal value, which a parameter holds. */
function valueIn({ model, levelOf }: Scenario, name: string, period: number): number {
  return levelOf(name, period) - (model.shocks.includes(name) ? levelOf(name, Infinity) : 0);
}

/** The entries of a `shocks` block that give a path's shocks. */
export function datedShocks(scenario: Scenario, nameOf: Naming): string[] {
  return scenario.model.shocks.flatMap((name) => {
    const spells: { first: number; last: number; value: number }[] = [];
    for (let t = 1; t <= scenario.periods; t++) {
      const [value, latest] = [valueIn(scenario, name, t), spells.at(-1)];
      if (latest?.last === t - 1 && latest.value === value) latest.last = t;
      else if (value !== 0) spells.push({ first: t, last: t, value });
    }
    const periods = spells.map(({ first, last }) => (first === last ? first : `${first}:${last}`)).join(', ');
    const values = spells.map(({ value }) => printNumber(value)).join(', ');
    return spells.length > 0 ? `var ${nameOf(name)}; periods ${periods}; values ${values};` : [];
  });
}

/** A path's terminal values and history, as numbers, and its commands. The `earlier` path leaves its controls and `lmmcp` in force. */
export function pathCommands(scenario: Scenario, earlier: Scenario | undefined, nameOf: Naming): string[] {
  const { model, periods, controls, isBounded } = scenario;
  const { leaves, longestLag } = declaredSystem(model.structure);
  const entry = (name: string, period: number): string =>
    `${nameOf(name)}${period <= 0 ? `(${period})` : ''} = ${printNumber(valueIn(scenario, name, period))};`;
  const history = new Set(longestLag > 0 ? model.variables.map((name) => entry(name, 0)) : []);
  for (const { name, lag } of leaves) for (let period = 0; period > lag; period--) history.add(entry(name, period));
  const controlled = controls.slice(earlier?.controls.length).map(({ variable, period, value, shock }) => {
    return `exogenize ${nameOf(variable)}; periods ${period}; values ${printNumber(value)}; endogenize ${nameOf(shock)};`;
  });
  return [
    ...block(
      'initval',
      model.variables.map((name) => entry(name, Infinity)),
    ),
    ...block('histval', [...history]),
    ...block('perfect_foresight_controlled_paths', controlled),
    ...(earlier?.isBounded && !isBounded ? ['options_.lmmcp.status = 0;'] : []),
    `perfect_foresight_setup(periods=${periods});`,
    `perfect_foresight_solver${isBounded ? '(lmmcp)' : ''};`,
  ];
}

/** The commands for a model that has none from a file. */
export function defaultCommands(model: Model): string[] {
  const { order = 1, irf = 40, pruning, logs, qzCriterium } = model.structure.specification.defaults ?? {};
  const options = [
    `order=${order}`,
    `irf=${irf}`,
    pruning && 'pruning',
    logs && 'loglinear',
    qzCriterium && `qz_criterium=${qzCriterium}`,
    'nograph',
  ].filter(Boolean);
  // Dynare's stoch_simul needs a shock.
  return [steadyCommand(model), ...(model.shocks.length > 0 ? [`stoch_simul(${options.join(', ')});`] : [])];
}
