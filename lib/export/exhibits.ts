import type { OutputTags } from '../report/display';
import { safeFileName } from '../report/escape';
import { type Drawing, readDrawing } from '../report/figures/drawing';
import { plainTable } from '../report/scoring/plain';
import { type Result, scorecardTable } from '../report/scoring/results';
import { isComplete, type StoredTable, wholeTable } from '../report/tables/stored';
import type { Table } from '../report/tables/table';
import { InputError, messageOf } from '../support/errors';
import { warn } from '../support/notices';
import { unknownName } from '../support/spelling';
import type { MimeData } from './html/output';

/** A piece of an executed notebook. */
export type Block =
  | { readonly kind: 'prose'; readonly markdown: string; readonly attachments?: Readonly<Record<string, MimeData>> }
  | { readonly kind: 'code'; readonly source: string }
  | { readonly kind: 'output'; readonly data: MimeData; readonly tags?: OutputTags };

/** One paper of a report. Without results, it is left out of the scorecard. */
export interface Chapter {
  readonly paper: string;
  readonly blocks: readonly Block[];
  readonly results?: readonly Result[];
}

interface Origin {
  /** The path of its files without their extension, such as `caldara/figure-3`. */
  readonly stem: string;
  /** The scorecard belongs to no chapter. */
  readonly chapter?: Chapter;
  /** The output that shows it. A plain table and the scorecard have none. */
  readonly block?: Block;
}

export interface FigureExhibit extends Origin {
  readonly drawing: Drawing;
}

export interface TableExhibit extends Origin {
  readonly table: Table;
  /** As its notebook keeps it: of a long one, the head and tail. */
  readonly stored?: Table;
  /** For a plain table, the stem of its comparison. */
  readonly plainOf?: string;
}

/** A figure or a table that is exported. */
export type Exhibit = FigureExhibit | TableExhibit;

const LONGEST_STEM = 60;

/** The first heading of a notebook, which names its paper. */
export function headingOf({ blocks: [first] }: Chapter): string | undefined {
  return first?.kind === 'prose' ? /^# (.+)/m.exec(first.markdown)?.[1] : undefined;
}

/** Runs `action` on what a chapter's notebook has stored, and explains a failure that comes of its being malformed. */
export function usingStored<Value>(chapter: Chapter | undefined, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    if (!chapter || !(error instanceof SyntaxError || error instanceof TypeError)) throw error;
    const remedy = `Run "dsge-kit reproduce ${chapter.paper}".`;
    throw new InputError(`A stored output of ${chapter.paper} is damaged (${messageOf(error)}). ${remedy}`);
  }
}

function nameFrom(title: string, kind: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['untitled', kind];
  return words.join('-').slice(0, LONGEST_STEM).replace(/-$/, '');
}

function chapterExhibits(chapter: Chapter): Exhibit[] {
  const taken = new Set<string>();
  /** A stem that nothing else of the paper has, even where letter case does not count. */
  const claim = (wanted: string): string => {
    let stem = wanted;
    for (let copy = 2; taken.has(stem.toLowerCase()); copy++) stem = `${wanted}-${copy}`;
    taken.add(stem.toLowerCase());
    return stem;
  };
  const stemFor = (name: string): string => claim(`${safeFileName(chapter.paper)}/${safeFileName(name)}`);

  const shown = chapter.blocks.flatMap((block): Exhibit[] => {
    const tags = (block.kind === 'output' && block.tags) || {};
    if (tags.figure) {
      const drawing = readDrawing(tags.figure);
      return [{ stem: stemFor(tags.name ?? nameFrom(drawing.title, 'figure')), chapter, block, drawing }];
    }
    if (!tags.table) return [];
    const stored = JSON.parse(tags.table) as StoredTable;
    const stem = stemFor(tags.name ?? nameFrom(stored.title, 'table'));
    if (isComplete(stored)) return [{ stem, chapter, block, table: wholeTable(stored), stored }];
    warn(
      `${stem} is not exported: its ${stored.rowCount} rows were too many to store. Give show a "name" to keep them.`,
    );
    return [];
  });
  // Plain tables are named last, so that they take no name that the notebook has chosen.
  return shown.flatMap((exhibit) => {
    const table = 'table' in exhibit && plainTable(exhibit.table);
    return table
      ? [{ stem: claim(`${exhibit.stem}-plain`), chapter, table, plainOf: exhibit.stem }, exhibit]
      : [exhibit];
  });
}

/** The scorecard, then each chapter's figures and tables in their order, with a plain table before each comparison. */
export function exhibitsOf(chapters: readonly Chapter[]): Exhibit[] {
  const scored = new Map(chapters.flatMap(({ paper, results }) => (results ? [[paper, results] as const] : [])));
  const scorecard = scored.size > 0 ? [{ stem: 'scorecard', table: scorecardTable(scored) }] : [];
  return [...scorecard, ...chapters.flatMap((chapter) => usingStored(chapter, () => chapterExhibits(chapter)))];
}

function find(exhibits: readonly Exhibit[], name: string): Exhibit {
  const wanted = name.replaceAll('\\', '/');
  for (const spelling of [wanted, wanted.replace(/\.(svg|png|pdf|csv|tex|md|docx|xlsx)$/i, '')]) {
    const exact = exhibits.find(({ stem }) => stem === spelling);
    const found = exact ? [exact] : exhibits.filter(({ stem }) => stem.endsWith(`/${spelling}`));
    if (found.length === 1) return found[0];
    if (found.length > 1)
      throw new InputError(`Say which "${name}" you mean: ${found.map(({ stem }) => stem).join(', ')}.`);
  }
  const stems = exhibits.map(({ stem }) => stem);
  const ofPaper = stems.filter((stem) => stem.startsWith(`${wanted.split('/')[0]}/`));
  throw unknownName('figure or table', name, ofPaper.length > 0 ? ofPaper : stems);
}

/** The exhibits with these stems, and their plain forms. A name needs its paper only if two papers have it. */
export function selectExhibits(exhibits: readonly Exhibit[], names: readonly string[]): Exhibit[] {
  const stems = new Set<string | undefined>(names.map((name) => find(exhibits, name).stem));
  return exhibits.filter((exhibit) => stems.has(exhibit.stem) || ('table' in exhibit && stems.has(exhibit.plainOf)));
}
