// A notebook as the browser keeps it, now and in earlier releases.
import { isRecord, type Notebook, parseNotebook, withoutOutputs } from '../../jupyter/notebook';
import { digest } from '../../support/digest';
import { belongsTo, type Owner } from '../parts';
import { Stored, storedKeys } from './storage';

/** The reader's version of a notebook, without outputs, which would not fit. */
export interface Draft {
  /** The digest of the page's own cells when the reader last changed something. */
  readonly basis: string;
  readonly name: string;
  readonly notebook: Notebook;
}

export const digestOf = ({ cells }: Notebook): string => digest(JSON.stringify(cells.map(({ source }) => source)));

export function draftOf(basis: string, name: string, notebook: Notebook): Draft {
  return { basis, name, notebook: { ...notebook, cells: notebook.cells.map(withoutOutputs) } };
}

export function parseDraft(stored: unknown): Draft | undefined {
  if (!isRecord(stored)) return undefined;
  try {
    parseNotebook(JSON.stringify(stored.notebook), 'The draft');
    return stored as unknown as Draft;
  } catch {
    return undefined;
  }
}

/** A hand-out may be moved or downloaded again, so its work goes by whose it is. Another page's goes by its address. */
export function storageNameOf(owner: Owner | undefined): string {
  return owner ? JSON.stringify([owner.assignment, owner.student]) : location.pathname;
}

/** Pages used to keep one draft, and a hand-out kept it under a digest of its text, which may have changed since. */
export function releasedDraft(owner: Owner | undefined, basis: string): Draft | undefined {
  const read = (key: string): Draft | undefined => parseDraft(new Stored(key).read());
  if (!owner) return read(`dsge-kit:${location.pathname}`);
  const drafts = (storedKeys() ?? [])
    .filter((key) => /^dsge-kit:[\da-f]+$/.test(key))
    .flatMap((key) => read(key) ?? []);
  const own = drafts.filter(({ notebook }) => belongsTo(notebook, owner));
  const length = ({ notebook }: Draft): number => JSON.stringify(notebook).length;
  return own.find((draft) => draft.basis === basis) ?? own.sort((a, b) => length(b) - length(a))[0];
}
