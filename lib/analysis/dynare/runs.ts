import type { Run } from '../../model/commands';
import type { Model } from '../../model/model';
import { InputError } from '../../support/errors';

/** One `stoch_simul` or path command of a file. It has either its model, or the reason why that is not known. */
export interface FileRun extends Pick<Run, 'command' | 'line' | 'place'> {
  /** For a heading or a legend, with what sets it apart from the others: "Run 2 (line 31), phi = 3". */
  readonly label: string;
  readonly model?: Model;
  readonly error?: Error;
}

/** A label has room for this many settings. */
const MOST_SETTINGS = 2;

const short = (value: number): number => +value.toPrecision(4);

/** What runs may differ in, in words. First come the settings that change the meaning of a response. */
function settingsOf({ parameters, shocks, covariance, structure }: Model, options: Run['options']): string[] {
  const { defaults, commands } = structure.specification;
  const stochastic = commands?.stochastic;
  return [
    stochastic && defaults?.logs ? 'in logs' : '',
    stochastic?.relativeResponses ? 'relative_irf' : '',
    options.has('lmmcp') ? 'lmmcp' : '',
    ...Object.entries(parameters).map(([name, value]) => `${name} = ${short(value)}`),
    stochastic ? `order ${defaults?.order}` : '',
    stochastic && defaults?.pruning && defaults.order !== 1 ? 'pruning' : '',
    stochastic?.moments?.filter ? 'filtered' : '',
    stochastic?.moments?.periods ? 'simulated' : '',
    ...shocks.map((name, i) =>
      stochastic ? `stderr ${name} = ${short(Math.sqrt(covariance[i * (shocks.length + 1)]))}` : '',
    ),
  ];
}

/** The runs of the file that a model was read from, with any parameters that `with` has set. None is solved yet. */
export function runsOf(model: Model): FileRun[] {
  const runs = (model.structure.specification.commands?.runs ?? []).map(
    ({ command, line, place, options, modelOf }) => {
      try {
        const own = modelOf(model);
        return { command, line, place, model: own, settings: settingsOf(own, options) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { command, line, place, error, settings: undefined };
      }
    },
  );
  return runs.map(({ settings = [], ...run }, index) => {
    const differs = (setting: string, i: number): boolean =>
      setting !== '' &&
      runs.some((other) => other.command === run.command && other.settings && other.settings[i] !== setting);
    // What has changed since the run before comes first.
    const isKept = (setting: string): number => Number(runs[index - 1]?.settings?.includes(setting) ?? false);
    const own = settings.filter(differs).sort((a, b) => isKept(a) - isKept(b));
    const shown = own.length > MOST_SETTINGS ? [...own.slice(0, MOST_SETTINGS), '…'] : own;
    return { ...run, label: [`Run ${index + 1} (${run.place})`, ...shown].join(', ') };
  });
}
