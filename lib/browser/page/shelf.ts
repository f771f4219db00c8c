// The reader's models in the playground, as the browser keeps them.
import { readSource } from '../../dynare/text/source';
import { isRecord } from '../../jupyter/notebook';
import { useHost } from '../../support/host';
import type { ModelFile } from '../protocol';
import type { Setup } from './experiment-panel';
import { Stored } from './storage';

export interface Shelf {
  /** The name of the economy or file that is shown. */
  readonly chosen: string;
  readonly files: readonly ModelFile[];
  /** By the name of an economy or a file. */
  readonly setups: Readonly<Record<string, Setup | undefined>>;
}

export const EMPTY_SHELF: Shelf = { chosen: 'growth', files: [], setups: {} };

const isFile = (file: unknown): boolean =>
  isRecord(file) && typeof file.file === 'string' && typeof file.text === 'string' && isRecord(file.includes);

export function parseShelf(stored: unknown): Shelf | undefined {
  const isWhole =
    isRecord(stored) && Array.isArray(stored.files) && stored.files.every(isFile) && isRecord(stored.setups);
  return isWhole ? (stored as unknown as Shelf) : undefined;
}

/** The playground used to keep one file. */
export function releasedShelf(): unknown {
  const kept = new Stored<ModelFile>('dsge-kit:model').read();
  return kept && { chosen: kept.file, files: [{ ...kept, includes: {} }], setups: {} };
}

export const fileNamed = ({ files }: Shelf, name: string): ModelFile | undefined =>
  files.find(({ file }) => file === name);

export const textsOf = ({ files }: Shelf): string[] =>
  files.flatMap(({ text, includes }) => [text, ...Object.values(includes)]);

/** The shelf with a file on it and chosen, in place of any of its name. */
export function withFile(shelf: Shelf, file: ModelFile): Shelf {
  const old = fileNamed(shelf, file.file);
  const files = old ? shelf.files.map((one) => (one === old ? file : one)) : [...shelf.files, file];
  return { ...shelf, chosen: file.file, files };
}

/** `stem`.mod, with a number if a file has that name. */
export function freeName(shelf: Shelf, stem: string): string {
  let name = `${stem}.mod`;
  for (let copy = 2; fileNamed(shelf, name); copy++) name = `${stem}-${copy}.mod`;
  return name;
}

/** The text of a Dynare file, in whatever encoding it was saved. */
export function decode(name: string, bytes: Uint8Array): string {
  const restore = useHost({ fileSize: () => bytes.length, readBytes: () => bytes });
  try {
    return readSource(name);
  } finally {
    restore();
  }
}

/** The names, without their folders, of the files that these texts include. */
function includedBy(texts: readonly string[]): string[] {
  return texts.flatMap((text) => [...text.matchAll(/@#\s*include\b.*?([^"/\\]+)"[^"\n]*$/gm)].map(([, name]) => name));
}

/**
 * The shelf once these texts have been opened. A .mod file that nothing includes is a model of its own, and gets the
 * other files to include. If there is none they go to the chosen file, and without that the result is undefined.
 */
export function withOpened(shelf: Shelf, opened: ReadonlyMap<string, string>): Shelf | undefined {
  const chosen = fileNamed(shelf, shelf.chosen);
  const texts = [...opened.values()];
  const included = includedBy([...texts, ...(chosen ? [chosen.text, ...Object.values(chosen.includes)] : [])]);
  const mains = [...opened].filter(([name]) => /\.(mod|dyn)(\.txt)?$/i.test(name) && !included.includes(name));
  const others = Object.fromEntries([...opened].filter(([name]) => !mains.some(([main]) => main === name)));
  if (mains.length === 0) return chosen && withFile(shelf, { ...chosen, includes: { ...chosen.includes, ...others } });
  // An included .mod file may have been opened first, and taken for a model.
  const early = shelf.files
    .filter(({ file }) => includedBy(texts).includes(file))
    .map(({ file, text }) => [file, text]);
  return mains.reduceRight((filled, [file, text]) => {
    const includes = { ...Object.fromEntries(early), ...fileNamed(shelf, file)?.includes, ...others };
    return withFile(filled, { file, text, includes });
  }, shelf);
}
