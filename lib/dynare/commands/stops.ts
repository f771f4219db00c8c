import type { StochasticRequest } from '../../model/commands';
import type { Token } from '../../model/scanner';
import type { SolutionDefaults } from '../../model/specification';
import type { InputError } from '../../support/errors';
import type { Reading } from '../statements/reading';
import type { Option } from '../text/syntax';

/** What earlier commands leave in force for later ones, as Dynare does in `options_`. */
export interface Settings {
  readonly defaults: SolutionDefaults;
  /** The options of `stoch_simul` as they were written, and `periods`, which paths share. */
  readonly options: ReadonlyMap<string, Option>;
  /** The options that choose a solver, as they were written. */
  readonly solver: ReadonlyMap<string, Option>;
  readonly seed: number;
  readonly checksSteadyState: boolean;
  /** Whether `steady`, and the solver of a path, are told to respect `mcp` tags. */
  readonly boundsSteadyState: boolean;
  readonly boundsPath: boolean;
}

/** A place at which the model is taken: a `stoch_simul`, the solver of a path, or the end of the file. */
export interface Stop extends Settings {
  readonly command: 'stoch_simul' | 'path' | 'end';
  readonly at: Token;
  /** How many events of the timeline come before it. */
  readonly length: number;
  readonly stochastic?: StochasticRequest;
  /** Why the file could not be read as far as this. */
  readonly refusal?: InputError;
}

/** The most commands of one file that are run. Each is solved afresh. */
const MOST_STOPS = 200;

/** Notes a command that computes, with all that stands before it. */
export function addStop(reading: Reading, at: Token, stochastic?: StochasticRequest): void {
  const { stops, settings, timeline, controls } = reading;
  if (stops.length === MOST_STOPS) return reading.skip(`a command after the first ${MOST_STOPS}`, at.offset);
  const command = at.text.toLowerCase() === 'stoch_simul' ? 'stoch_simul' : 'path';
  const stop: Stop = { ...settings, command, at, length: timeline.events.length, stochastic, refusal: reading.broken };
  stops.push(stop);
  reading.waiting = reading.waiting.filter(({ isUsedBy }) => !isUsedBy(stop));
  reading.scanner.allowsOpenComment = true;
  const control = controls.at(-1);
  if (control && !reading.broken)
    reading.remarks.add(
      `${at.text} (${reading.place(at.offset)}) is run once, whatever the MATLAB "${control.text}" says.`,
    );
}

/** The model that a file stands for: at its first `stoch_simul`, or else before any estimation, or else at its end. */
export function mainStop(reading: Reading): Stop {
  const { stops, settings, timeline, beforeEstimation, broken, scanner } = reading;
  const at: Token = { kind: 'end', text: '', offset: scanner.text.length };
  const length = beforeEstimation ?? timeline.events.length;
  const first = stops.find(({ command }) => command === 'stoch_simul');
  return first ?? { ...settings, command: 'end', at, length, refusal: broken };
}

/**
 * The part of the timeline whose `steady`, `resid` and `check` are reported with a stop: from the stop before it, and
 * after the last one for as long as nothing changes.
 */
export function spanOf({ stops, timeline: { events } }: Reading, stop: Stop): { from: number; to: number } {
  const index = stops.indexOf(stop);
  if (index < 0) return { from: 0, to: stops.length > 0 ? 0 : stop.length };
  let to = stop.length;
  while (index === stops.length - 1 && to < events.length && 'command' in events[to]) to++;
  return { from: stops[index - 1]?.length ?? 0, to };
}
