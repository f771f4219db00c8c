import { boundedSpecification } from '../../model/bounds';
import type { Commands, Run } from '../../model/commands';
import { Model } from '../../model/model';
import { Structure } from '../../model/structure';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { assemble, type Assembly } from '../model/assemble';
import type { Reading } from '../statements/reading';
import type { Mark, Marked } from '../statements/timeline';
import { spanOf, type Stop } from './stops';

// The modules that carry commands out are loaded only then, so that reading stays quick.
const replays = (): typeof import('./replay') => require('./replay');
const scenarios = (): typeof import('./scenario') => require('./scenario');
const histories = (): typeof import('./history') => require('./history');

/** A file's model at one stop. */
interface Taken {
  readonly structure: Structure;
  /** Whether a model has the equations of the file, as one from `with` does and one from `amend` does not. */
  owns(model: Model): boolean;
}

const amended = ({ file }: Reading): InputError =>
  new InputError(`The equations are no longer those of ${file}. Amend the file itself.`);

/** What is asked for at one stop. */
function commandsAt(reading: Reading, stop: Stop, assembly: Assembly, owns: Taken['owns']): Commands {
  const { from, to } = spanOf(reading, stop);
  const { events } = reading.timeline;
  const marksOf = <Command extends Mark['command']>(command: Command, start = from): Marked<Command>[] =>
    events
      .slice(start, to)
      .filter((event): event is Marked<Command> => 'command' in event && event.command === command);
  const replayFor = (model: Model): import('./replay').Replay => {
    const specification = owns(model) ? assembly.specification : model.structure.specification;
    return new (replays().Replay)(reading, { ...assembly, specification }, model.changes);
  };
  const [steadies, resids, check] = [marksOf('steady'), marksOf('resid'), marksOf('check').at(-1)];
  return {
    steady: steadies.length > 0,
    stochastic: stop.stochastic,
    ...(resids.length > 0 && { residuals: (model) => replays().residualsAt(resids, replayFor(model)) }),
    ...(check && {
      check: { qzCriterium: check.qzCriterium, model: (model) => replays().modelAt(check, replayFor(model), model) },
    }),
    ...(stop.command === 'end' &&
      steadies.length > 0 && { steadyStates: (model) => replays().steadyStatesAt(steadies, replayFor(model)) }),
    ...(Boolean(stop.stochastic?.moments?.periods) &&
      marksOf('histval', 0).length > 0 && {
        start: (model) => histories().simulationStart(replayFor(model).historyAfter(stop.length), model),
      }),
    ...(stop.command === 'path' && {
      scenario(model) {
        if (!owns(model)) throw amended(reading);
        return scenarios().scenarioOf(replayFor(model), stop);
      },
    }),
  };
}

/** The model at a stop. The caller gives the parameters in `given`, and any commands to add to the stop's own. */
function take(reading: Reading, stop: Stop, given: ReadonlySet<string>, more: Commands = {}): Taken {
  const assembly = assemble(reading, stop, given);
  const own = stop.boundsSteadyState ? boundedSpecification(assembly.specification) : assembly.specification;
  const owns = ({ structure }: Model): boolean => structure.specification.equations === own.equations;
  try {
    return {
      structure: new Structure({ ...own, commands: { ...commandsAt(reading, stop, assembly, owns), ...more } }),
      owns,
    };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${reading.file}: ${error.message}`) : error;
  }
}

/** A parameter that the caller sets has that value at every command, which undoes a comparison that the file makes. */
function warnOfUndoneChanges(reading: Reading, stop: Stop, { changes }: Model): void {
  const { from } = spanOf(reading, stop);
  const between = from > 0 ? reading.timeline.events.slice(from, stop.length) : [];
  for (const [name, value] of changes) {
    if (between.some((event) => 'name' in event && event.name === name))
      warn(
        `The file gives ${name} a new value before ${reading.place(stop.at.offset)}, but it stays at the ${value} that you set.`,
      );
  }
}

function runAt(reading: Reading, stop: Stop, main: { stop: Stop; owns: Taken['owns'] }): Run {
  let latest: { names: string; structure: Structure } | undefined;
  const options = new Map([...stop.options].map(([name, { value }]) => [name, value]));
  if (stop.command === 'path' && stop.boundsPath) options.set('lmmcp', '');
  return {
    command: stop.command === 'path' ? 'perfect_foresight_solver' : 'stoch_simul',
    line: reading.originOf(stop.at.offset).line,
    place: reading.place(stop.at.offset),
    options,
    modelOf(model) {
      warnOfUndoneChanges(reading, stop, model);
      if (stop === main.stop && stop.command === 'stoch_simul') return model;
      if (!main.owns(model)) throw amended(reading);
      const given = new Set(model.changes.keys());
      const names = [...given].join();
      if (latest?.names !== names) latest = { names, structure: take(reading, stop, given).structure };
      return new Model(latest.structure, model.changes);
    },
  };
}

/** The structure of the model that a file stands for, which is that at `stop`, with all the file's runs. */
export function structureAt(reading: Reading, stop: Stop, given: ReadonlySet<string>): Structure {
  const runs = reading.stops.map((each) => runAt(reading, each, { stop, owns: (model) => taken.owns(model) }));
  const firstPath: Commands['scenario'] = (model) => {
    const own = runs[0].modelOf(model);
    return (own.structure.specification.commands?.scenario as NonNullable<typeof firstPath>)(own);
  };
  const hasOnlyPaths = runs.length > 0 && stop.command !== 'stoch_simul';
  const taken: Taken = take(reading, stop, given, { runs, ...(hasOnlyPaths && { scenario: firstPath }) });
  return taken.structure;
}
