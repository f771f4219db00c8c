// The playground's models: from a source to a model, and from an experiment back to the text of a file.
import { basename } from 'pathe';
import { runsOf } from '../../analysis/dynare/runs';
import { parseDynare } from '../../dynare/read';
import { toDynare } from '../../dynare/writing/write';
import { ECONOMIES } from '../../economies/registry';
import type { Model } from '../../model/model';
import { InputError } from '../../support/errors';
import { useHost } from '../../support/host';
import type { Experiment, ModelSource } from '../protocol';

/** A browser does not tell a page where its files lay, so they are found by name, in whatever folder they are sought. */
function useIncludes(includes: Readonly<Record<string, string>>): void {
  const files = new Map(Object.entries(includes).map(([name, text]) => [name, new TextEncoder().encode(text)]));
  const paths = new Map<string, string>();
  useHost({
    fileSize: (path) => files.get(basename(path))?.length,
    readBytes(path) {
      const name = basename(path);
      const other = paths.get(name) ?? path;
      if (other !== path) throw new InputError(`a page cannot tell it from ${other}. Give one of them another name.`);
      paths.set(name, path);
      return files.get(name) as Uint8Array;
    },
  });
}

export function readModel(source: ModelSource): Model {
  if ('economy' in source) return ECONOMIES[source.economy].model();
  useIncludes(source.includes);
  return parseDynare(source.text, { file: source.file });
}

/** A text in which each statement that assigns one of these parameters gives it its new value. */
function withValues(text: string, changes: Experiment['changes']): string {
  return text.replace(/(?<=^|;)([ \t]*(\w+)\s*=\s*)[^;]*;/gm, (statement, start: string, name: string) =>
    Object.hasOwn(changes, name) ? `${start}${changes[name]};` : statement,
  );
}

const STOCH_SIMUL = /(?<=^|;)([ \t]*stoch_simul)\b(?:\s*\(((?:[^()]|\([^()]*\))*)\))?/gm;

/** A text in which every `stoch_simul` has these options. It gets that command if it has none. */
function withOptions(text: string, options: Readonly<Record<string, number | undefined>>): string {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  if (given.length === 0) return text;
  const commanded = text.search(STOCH_SIMUL) < 0 ? `${text.trimEnd()}\n\nstoch_simul;\n` : text;
  return commanded.replace(STOCH_SIMUL, (_, command: string, written = '') => {
    const list = given.reduce((all: string, [name, value]) => {
      const option = new RegExp(`\\b${name}\\s*=\\s*\\w+`);
      return option.test(all) ? all.replace(option, `${name}=${value}`) : `${all}${all.trim() && ', '}${name}=${value}`;
    }, written);
    return `${command}(${list})`;
  });
}

/** The values of the parameters in each of a model's runs, or in the model if it has none. */
function valuesOf(model: Model): string[] {
  const runs = runsOf(model);
  return (runs.length > 0 ? runs : [{ model }]).map((run) => JSON.stringify(run.model?.parameters));
}

/** The text of a .mod file for what is on the screen. It is the reader's own text, if new numbers in that will do. */
export function textOf({ source, changes, order, periods }: Experiment): string {
  const model = readModel(source).with(changes);
  const options = { order, irf: periods };
  if ('text' in source) {
    const text = withOptions(withValues(source.text, changes), options);
    try {
      if (String(valuesOf(readModel({ ...source, text }))) === String(valuesOf(model))) return text;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return withOptions(toDynare(model), options);
}
