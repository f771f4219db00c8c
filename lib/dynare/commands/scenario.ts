import { hasBounds } from '../../model/bounds';
import type { Control, Scenario } from '../../model/commands';
import { type Dated as DatedLeaf, datedLeavesOf } from '../../model/expression';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import type { Reading } from '../statements/reading';
import { type DatedValues, initialName, type Mark, type Marked } from '../statements/timeline';
import { type History, historyIn } from './history';
import type { Replay } from './replay';
import type { Stop } from './stops';

type Levels = (name: string) => number;

/** A dated shock or a control, with its values as numbers. */
type Dated<Command extends 'shock' | 'control'> = Omit<Marked<Command>, 'values'> & DatedValues<number>;

/** What `perfect_foresight_setup` fixes. Parameters may still change before the solver. */
interface Setup {
  readonly mark: Marked<'setup'>;
  readonly history: History;
  /** What stood before `endval`, if there is one. */
  readonly initial?: Levels;
  readonly terminal: Levels;
  readonly endsAtRest: boolean;
  readonly shocks: readonly Dated<'shock'>[];
  readonly controls: readonly Dated<'control'>[];
}

/** The most variables and shocks × periods. */
const MOST_VALUES = 2_000_000;
/** Values that differ by less than this share are the same but for the digits that were typed. */
const SAME = 1e-6;

function periodsOf(reading: Reading, { at, periods: option }: Marked<'setup'>, width: number): number {
  const periods = Number(option?.value);
  if (!(Number.isInteger(periods) && periods > 0))
    throw reading.error(option ?? at, `Give the length of the path, as in ${at.text}(periods=200).`);
  if (periods * width <= MOST_VALUES) return periods;
  throw reading.error(option ?? at, `The path passes the limit of ${MOST_VALUES} values. Ask for fewer periods.`);
}

/** The levels of all variables and shocks as they stand, for use later. */
function levelsOf(replay: Replay): Levels {
  const valueOf = replay.snapshot();
  return replay.withAdded((name) => valueOf(initialName(name)) ?? 0);
}

const leavesIn = ({ assembly }: Replay): DatedLeaf[] =>
  datedLeavesOf(...assembly.specification.equations.flatMap(({ left, right }) => [left, right]));

/** At the setup Dynare 5 runs `steady_state_model` over the file's own values, while Dynare 6 keeps them. */
function useClosedForm(replay: Replay, startsThere: boolean, warns: boolean): boolean {
  const before = replay.snapshot();
  if (!replay.useClosedForm()) return false;
  const replaced = leavesIn(replay).filter(({ name, lag }) => {
    if (!warns || !(lag > 0 || (lag < 0 && startsThere))) return false;
    const [given, closed] = [before(initialName(name)), replay.valueOf(initialName(name)) ?? 0];
    return given !== undefined && Math.abs(given - closed) > SAME * Math.abs(closed);
  });
  if (replaced.length > 0) {
    warn(
      `The path takes the ${startsThere ? 'initial and terminal' : 'terminal'} values of ` +
        `${listNames([...new Set(replaced.map(({ name }) => name))])} from steady_state_model, as Dynare 5 does. Dynare 6 ` +
        'keeps those of initval and endval. To keep them here, remove that block; to confirm it, put "steady;" before the setup.',
    );
  }
  return true;
}

/** Runs the file up to a solver, and returns its last setup. */
function lastSetup(replay: Replay, stop: Stop): Setup {
  const events = replay.reading.timeline.events.slice(0, stop.length);
  const last = events.findLast((event) => 'command' in event && event.command === 'setup');
  const known = <Own extends DatedValues>(mark: Own): Omit<Own, 'values'> & { values: number[] } => ({
    ...mark,
    values: mark.values.map((value) => replay.known(value)),
  });
  let initial: Levels | undefined;
  let hasHistory = false;
  let isAtRest = false;
  let refusals: Marked<'refusal'>[] = [];
  let shocks: (() => Dated<'shock'>)[] = [];
  const controls: Dated<'control'>[] = [];
  let setup: Setup | undefined;
  for (const mark of replay.commands(true, stop.length)) {
    const { command } = mark;
    refusals = command === 'refusal' ? [...refusals, mark] : refusals.filter(({ until }) => until !== command);
    if (command === 'initval' || command === 'endval' || command === 'steady') isAtRest = command === 'steady';
    if (command === 'endval') initial = levelsOf(replay);
    if (command === 'histval') hasHistory = true;
    if (command === 'overwrite') shocks = [];
    if (command === 'shock') shocks.push(deferred(() => known(mark)));
    if (command === 'control') controls.push(known(mark));
    if (command !== 'setup') continue;

    if (mark.seeksRest) replay.moveToSteadyState(stop.boundsSteadyState);
    const endsAtRest = useClosedForm(replay, !initial && !hasHistory, mark === last) || isAtRest || mark.seeksRest;
    if (mark !== last) continue;
    if (refusals.length > 0) throw refusals[0].error;
    if (endsAtRest && stop.boundsPath) replay.warnOfBrokenBounds('The terminal steady state');
    const terminal = levelsOf(replay);
    const history = hasHistory ? historyIn(replay, terminal, 'path') : (initial ?? terminal);
    setup = {
      mark,
      history,
      initial,
      terminal,
      endsAtRest,
      shocks: shocks.map((get) => get()),
      controls: [...controls],
    };
  }
  if (refusals.length > 0) throw refusals[0].error;
  if (!setup) throw replay.reading.error(stop.at, 'perfect_foresight_setup must come before the solver.');
  return setup;
}

/** Computes now, but throws only when asked for the result: `shocks(overwrite)` may yet drop a value that is unknown. */
function deferred<Result>(compute: () => Result): () => Result {
  try {
    const result = compute();
    return () => result;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** Each period of a range, with its value. */
function periodsIn(
  reading: Reading,
  dated: Pick<Mark, 'at'> & DatedValues<number>,
  periods: number,
): [number, number][] {
  const { at, first, last, values } = dated;
  if (last > periods) throw reading.error(at, `${at.text} has a value in period ${last}, but the path has ${periods}.`);
  return Array.from({ length: last - first + 1 }, (_, i) => [first + i, values[i] ?? values[0]]);
}

/** Each shock that has dated values, from period 0 to the last. */
function shockPaths(
  replay: Replay,
  { shocks, history, initial, terminal }: Setup,
  periods: number,
): Map<string, number[]> {
  const paths = new Map<string, number[]>();
  for (const dated of shocks) {
    const { at, use, first } = dated;
    const name = at.text;
    const path = paths.get(name) ?? [history(name, 0), ...new Array<number>(periods).fill(terminal(name))];
    paths.set(name, path);
    if (use === 'initial factor' && !initial)
      throw replay.reading.error(at, 'relative_to_initval needs an endval block.');
    for (const [t, value] of periodsIn(replay.reading, dated, periods))
      path[t] = value * (use === 'level' ? 1 : use === 'factor' ? path[t] : (initial as Levels)(name));
    if (first === 0 && leavesIn(replay).some((leaf) => leaf.name === name && leaf.lag < 0)) {
      warn(
        `The value of ${name} in period 0 reaches its lag in period 1, as the equations say. Dynare 5 drops it, and so ` +
          'gives another path. A value in histval counts in both.',
      );
    }
  }
  return paths;
}

function controlsOf(reading: Reading, { controls }: Setup, periods: number): Control[] {
  const taken = new Set<string>();
  return controls.flatMap((dated) =>
    periodsIn(reading, dated, periods).map(([period, value]) => {
      const { at, shock } = dated;
      if (period === 0) throw reading.error(at, 'A controlled path starts in period 1.');
      for (const name of [at.text, shock]) {
        if (taken.has(`${name} ${period}`)) throw reading.error(at, `${name} is in two controls in period ${period}.`);
        taken.add(`${name} ${period}`);
      }
      return { period, variable: at.text, value, shock };
    }),
  );
}

/**
 * The perfect-foresight problem at a solver. The last `initval`, `endval` or `steady` before the setup gives the terminal
 * values, and those of the shocks from period 1. The periods up to 0 have the values of `histval`; or else those that
 * stood before `endval`; or else the terminal ones.
 */
export function scenarioOf(replay: Replay, stop: Stop): Scenario {
  const { reading } = replay;
  const { variables, shocks, equations } = replay.assembly.specification;
  const setup = lastSetup(replay, stop);
  const { history, terminal, endsAtRest } = setup;
  const periods = periodsOf(reading, setup.mark, variables.length + shocks.length);
  const paths = shockPaths(replay, setup, periods);
  const model = replay.model(stop.boundsPath, terminal);
  if (hasBounds(model)) warn('The tag mcp is not applied without lmmcp.');
  const { differentiated } = reading;
  return {
    model,
    isBounded: stop.boundsPath && equations.some(({ bounds }) => bounds),
    periods,
    endsAtRest,
    held: differentiated?.length === 0 ? [...variables, ...shocks] : (differentiated ?? []),
    controls: controlsOf(reading, setup, periods),
    levelOf: (name, period) => paths.get(name)?.[period] ?? (period > 0 ? terminal(name) : history(name, period)),
  };
}
