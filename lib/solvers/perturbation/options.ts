import type { Model } from '../../model/model';
import { UNIT_ROOT_MARGIN } from '../../numerics/linear/eigenvalues';
import { checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';

/**
 * The options of `perturb`. A model read from a Dynare file takes its defaults from the file's `stoch_simul`.
 * @example const options: PerturbationOptions = { order: 3, logs: ['c', 'k'] };
 */
export interface PerturbationOptions {
  /** From 1, the default, to 50. */
  readonly order?: number;
  /** Expand in logs every variable whose steady state is positive, or the named ones. */
  readonly logs?: boolean | readonly string[];
  /** A root is stable if its modulus is below this. The default, 1.000001, allows unit roots. */
  readonly qzCriterium?: number;
}

const HIGHEST_ORDER = 50;

function defaultsOf(model: Model): PerturbationOptions {
  return model.structure.specification.defaults ?? {};
}

/** The modulus below which a root is stable. */
export function stabilityBound(model: Model, { qzCriterium }: PerturbationOptions): number {
  return checkPositive('qzCriterium', qzCriterium ?? defaultsOf(model).qzCriterium ?? 1 + UNIT_ROOT_MARGIN);
}

function variablesInLogs(model: Model, logs: boolean | readonly string[]): string[] {
  if (logs === false) return [];
  const { values } = model.steady;
  if (logs === true) {
    const positive = model.variables.filter((_, i) => values[i] > 0);
    if (positive.length === 0) warn('"logs" has no effect: no variable has a positive steady state.');
    return positive;
  }
  if (!Array.isArray(logs)) throw new InputError(`Give "logs" as true, false or a list of names, such as ['c', 'k'].`);
  for (const name of logs) {
    const value = values[model.indexOf(name)];
    if (value <= 0) throw new InputError(`${name} cannot be expanded in logs: its steady state is ${value}.`);
  }
  return model.variables.filter((name) => logs.includes(name));
}

/** Checks the options, and fills in the defaults. */
export function settingsOf(
  model: Model,
  options: PerturbationOptions,
): { order: number; logs: string[]; stableBelow: number } {
  checkOptions(options, ['order', 'logs', 'qzCriterium']);
  const defaults = defaultsOf(model);
  return {
    order: checkInteger('The order', options.order ?? defaults.order ?? 1, 1, HIGHEST_ORDER),
    stableBelow: stabilityBound(model, options),
    logs: variablesInLogs(model, options.logs ?? defaults.logs ?? false),
  };
}
