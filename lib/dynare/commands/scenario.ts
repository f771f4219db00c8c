import { subtract } from '../../model/algebra';
import type { Scenario } from '../../model/commands';
import { apply, datedLeavesOf, datedName, type Expression, parameter, variable } from '../../model/expression';
import { parseText, readExpression } from '../../model/parser';
import { Structure } from '../../model/structure';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import type { Token } from '../../model/scanner';
import type { Assembly } from '../model/assemble';
import type { Reading } from '../statements/reading';
import { Replay } from './replay';
import { guessName, historyName, initialName } from '../statements/timeline';

type Levels = (name: string) => number;

/** A shock's values over a range of periods. One value stands for them all. */
interface DatedValues {
  readonly shock: Token;
  readonly first: number;
  readonly last: number;
  readonly values: readonly number[];
  readonly multiplies: boolean;
}

/** The most variables and shocks × periods. */
const MOST_VALUES = 2_000_000;

function periodsOf(reading: Reading, setup: Token, width: number): number {
  const option = reading.options.get('periods');
  const periods = Number(option?.value);
  if (!(Number.isInteger(periods) && periods > 0))
    throw reading.error(option ?? setup, `Give the length of the path, as in ${setup.text}(periods=200).`);
  if (periods * width <= MOST_VALUES) return periods;
  throw reading.error(option ?? setup, `The path passes the limit of ${MOST_VALUES} values. Ask for fewer periods.`);
}

/** The equations. One with a tag such as `mcp = 'r > 0'` becomes min(r − 0, left − right) = 0, if the solver is told to. */
function residualsOf(reading: Reading, { specification }: Structure): Expression[] {
  return specification.equations.map(({ left, right }, index) => {
    const tag = reading.enforcesBounds ? reading.bounds.get(index) : undefined;
    if (!tag) return subtract(left, right);
    const [, name, side, formula] = /^\s*(\w+)\s*([<>])=?(.+)$/s.exec(tag.value) ?? [];
    if (reading.kinds.get(name) !== 'variable')
      throw reading.error(tag, "The tag mcp takes a variable and its bound, as in [mcp = 'r > 0'].");
    const scope = new Map(specification.parameters.map((key) => [key, parameter(key)]));
    const bound = parseText(readExpression, formula, scope, `${reading.file}, ${reading.place(tag.offset)}`);
    return apply(side === '>' ? 'min' : 'max', subtract(variable(name), bound), subtract(left, right));
  });
}

/** The levels of all variables and shocks as they stand, for use later. One that only MATLAB would give throws then. */
function snapshot(replay: Replay, names: readonly string[]): Levels {
  const levels = new Map<string, number | Error>();
  for (const name of names) {
    try {
      levels.set(name, replay.valueOf(initialName(name)) ?? 0);
    } catch (error) {
      levels.set(name, error as Error);
    }
  }
  return replay.withAdded((name) => {
    const level = levels.get(name) as number | Error;
    if (level instanceof Error) throw level;
    return level;
  });
}

/** As in Dynare, what `histval` leaves out is 0, and not its `initval`. That is seldom meant. */
function warnOfMissingHistory(
  residuals: readonly Expression[],
  replay: Replay,
  terminal: Levels,
  isDeclared: (name: string) => boolean,
): void {
  const missing = new Set<string>();
  for (const { name, lag } of datedLeavesOf(...residuals)) {
    for (let period = 0; period > lag && isDeclared(name); period--) {
      if (terminal(name) !== 0 && replay.valueOf(historyName(name, period)) === undefined)
        missing.add(period === 0 ? `${name}(0)` : datedName(name, period));
    }
  }
  if (missing.size > 0)
    warn(`histval leaves out ${listNames([...missing])}, so the path starts from 0 there, as in Dynare.`);
}

/**
 * The perfect-foresight problem of a file that has been read up to its solver. The last `initval`, `endval` or `steady`
 * before the setup gives the terminal values, and those of the shocks from period 1. The periods up to 0 have the values
 * of `histval`; or else those that stood before `endval`; or else the terminal ones.
 */
export function scenarioOf(reading: Reading, assembly: Assembly, changes: ReadonlyMap<string, number>): Scenario {
  const { specification, added } = assembly;
  const { variables, shocks, guess } = specification;
  // Each search starts where the last one ended, also for a variable that has no initval.
  const unguessed = variables.filter((name) => !guess.some((assignment) => assignment.name === name));
  const structure = new Structure({
    ...specification,
    guess: [...unguessed.map((name) => ({ name, value: parameter(guessName(name)) })), ...guess],
  });
  const replay = new Replay(reading, assembly, structure, changes);
  const names = [...variables, ...shocks];

  let initial: Levels | undefined;
  let hasHistory = false;
  let dated: DatedValues[] = [];
  let setup: { at: Token; initial: Levels; terminal: Levels; dated: DatedValues[]; endsAtRest: boolean } | undefined;
  let isAtRest = false;
  for (const mark of replay.commands(true)) {
    if (mark.command === 'endval') initial = snapshot(replay, names);
    if (mark.command === 'histval') hasHistory = true;
    if (mark.command === 'overwrite') dated = [];
    if (['initval', 'endval', 'steady'].includes(mark.command)) isAtRest = mark.command === 'steady';
    if (mark.command === 'shock')
      dated.push({ ...mark, shock: mark.at, values: mark.values.map((value) => replay.known(value)) });
    if (mark.command === 'setup') {
      const endsAtRest = replay.useClosedForm() || isAtRest;
      const terminal = snapshot(replay, names);
      setup = { at: mark.at, initial: initial ?? terminal, terminal, dated: [...dated], endsAtRest };
    }
  }
  if (!setup) throw reading.error(reading.solver as Token, 'perfect_foresight_setup must come before the solver.');
  const { terminal, endsAtRest, initial: before } = setup;
  const periods = periodsOf(reading, setup.at, names.length);
  const residuals = residualsOf(reading, structure);

  const history = (period: number): Levels =>
    hasHistory ? replay.withAdded((name) => replay.valueOf(historyName(name, period)) ?? 0) : before;
  if (hasHistory) warnOfMissingHistory(residuals, replay, terminal, (name) => added.every((own) => own.name !== name));

  // Each shock that has dated values, from period 0 to one past the last.
  const paths = new Map<string, number[]>();
  for (const { shock, first, last, values, multiplies } of setup.dated) {
    const name = shock.text;
    if (last > periods)
      throw reading.error(shock, `${name} has a value in period ${last}, but the path has ${periods}.`);
    const path = paths.get(name) ?? [history(0)(name), ...new Array<number>(periods).fill(terminal(name))];
    paths.set(name, path);
    for (let t = first; t <= last; t++) path[t] = (values[t - first] ?? values[0]) * (multiplies ? path[t] : 1);
  }
  return {
    model: replay.model(),
    residuals,
    periods,
    endsAtRest,
    levelOf: (name, period) => paths.get(name)?.[period] ?? (period > 0 ? terminal(name) : history(period)(name)),
  };
}
