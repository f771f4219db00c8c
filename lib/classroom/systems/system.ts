import { type Grid, type Line, headingKey } from '../../report/csv/read';

/** The cell of a roster's row under a heading, or nothing. */
export type CellUnder = (heading: string) => string;

/** What a learning management system's files are like. */
export interface System {
  readonly name: string;
  /** Whether a row stands for no real student. */
  isExtraRow?(cell: CellUnder, row: Line): boolean;
  /** The positions of a student's names, whatever their headings. */
  readonly namePositions?: readonly number[];
  /** Whether the first column ends in the number by which a bulk download names the student. */
  readonly hasParticipants?: boolean;
  /** The heading of a column of grades, with its `title` and perhaps the `most` points. */
  readonly gradeColumn?: RegExp;
  /** The position of the one column of grades, in a file that is for one assignment. */
  readonly scorePosition?: number;
  /** The points that the column at a position is out of, if a cell of the file says. */
  pointsAt?(position: number): string | undefined;
  /** Whether a column that is not one of grades goes back to the system. The default is that it does. */
  takesBack?(heading: string, position: number): boolean;
  /** Whether grades can only be typed into it. */
  readonly importsNothing?: boolean;
  /** The heading under which the system imports a new column of scores. The default is the title. */
  newHeading?(title: string, most: number): string;
  /** A row under the header, which has the points available for each column. */
  readonly pointsRow?: string;
  /** The heading and the content of a column that has to come last. */
  readonly lastColumn?: { readonly heading: string; readonly content: string };
  readonly quoteAll?: boolean;
}

/** Describes a roster if it is one system's. `has` says whether it has a heading. */
export type Recogniser = (has: (heading: string) => boolean, grid: Grid) => System | false;

/** Whether a heading is one of these, whatever its case, spaces and punctuation. */
export const among =
  (...headings: string[]) =>
  (heading: string): boolean =>
    headings.map(headingKey).includes(headingKey(heading));

const ADDRESS = /^[^\s@]+@[^\s@]+\.[^\s@]+$/;

/** The position of the first column that holds e-mail addresses and nothing else, or -1. */
export function addressPosition({ header, rows }: Grid): number {
  return header.fields.findIndex((_, position) => {
    const cells = rows.map(({ fields }) => fields[position]).filter(Boolean);
    return cells.length > 0 && cells.every((cell) => ADDRESS.test(cell));
  });
}
