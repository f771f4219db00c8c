// What the builder of a page, the page and its worker agree on.
import type { Cell, Notebook, Output } from '../jupyter/notebook';
import type { Drawing } from '../report/figures/drawing';
import type { RenderOptions } from '../report/figures/render-options';

/** The folder that stands for the project in a page, and the one in which cells run. */
export const PROJECT_FOLDER = '/project';
export const WORKING_FOLDER = 'notebooks';

/** Where the browser keeps the theme that the reader has chosen, as JSON. */
export const THEME_KEY = 'dsge-kit:theme';

/** What a page's cells can import, besides the files that it carries. */
export const PAGE_PACKAGES = [
  'dsge-kit',
  'danfojs-node',
  'ml-matrix',
  'simple-statistics',
  'nodeplotlib',
  'path',
  'fs',
  'tslab',
] as const;

/** The files that an import of a path may mean, in order. */
export function importCandidates(path: string): string[] {
  return [path, path.replace(/\.js$/, '.ts'), `${path}.ts`, `${path}.js`, `${path}/index.ts`, `${path}/index.js`];
}

/** What a notebook's page holds beside its HTML. */
export interface NotebookData {
  readonly kind: 'notebook';
  readonly name: string;
  /** A figure's PNG is left empty here, since the page's HTML has it. */
  readonly notebook: Notebook;
  /** The files that its cells may read, in base64, by their path in the project. */
  readonly files: Readonly<Record<string, string>>;
  /** The other notebooks that have a page beside this one. A hand-out stands alone, and has no such list. */
  readonly neighbours?: readonly string[];
}

export type PageData = NotebookData | { readonly kind: 'playground'; readonly economies: readonly string[] };

/** The large parts of a page, which it holds compressed and unpacks at first use. */
export type Packed = 'worker' | 'plotly' | 'mathjax' | 'help';

/** One export of the kit, or one member of a type. A number is a position in `Help.types`. */
export interface HelpEntry {
  readonly kind: 'function' | 'constant' | 'type';
  /** What follows its name in a declaration. */
  readonly signature: string;
  readonly text: string;
  readonly example?: string;
  /** The type of its value, or of what it returns. */
  readonly result?: number;
  readonly parameters?: readonly (number | null)[];
}

export type HelpEntries = readonly (readonly [name: string, entry: HelpEntry])[];

/** What scripts/help.cjs reads from the kit's declarations. */
export interface Help {
  readonly names: HelpEntries;
  readonly types: readonly HelpEntries[];
}

/** A file that a cell has exported. The page draws a picture when the reader asks for it. */
export type ExportedFile =
  | { readonly name: string; readonly content: string | Uint8Array }
  | { readonly name: string; readonly drawing: Drawing; readonly options: RenderOptions };

/** How a cell ended. */
export interface CellResult {
  readonly failed: boolean;
  /** The line of the cell at which it failed, if that is known. */
  readonly line?: number;
}

/** A Dynare file, with the texts of the files that it may include, by their names. */
export interface ModelFile {
  readonly file: string;
  readonly text: string;
  readonly includes: Readonly<Record<string, string>>;
}

/** A model of the playground. */
export type ModelSource = { readonly economy: string } | ModelFile;

/** What the reader has set in the playground. Whatever is missing is as the model's file has it. */
export interface Settings {
  /** The parameters that have been moved. */
  readonly changes: Readonly<Record<string, number>>;
  readonly order?: number;
  readonly periods?: number;
  /** The position of one of the file's commands. Without it, all are shown. */
  readonly run?: number;
  /** The shock and the variables whose responses are drawn. */
  readonly shock?: string;
  readonly variables?: readonly string[];
}

export type Experiment = Settings & Pick<Required<Settings>, 'shock' | 'variables'> & { readonly source: ModelSource };

/** A command of a file, or the responses of a model that has none. */
export interface RunDescription {
  readonly label: string;
  /** Whether it is a perfect-foresight path, which has no order and no shock to choose. */
  readonly isPath: boolean;
  readonly order: number;
  readonly periods: number;
  /** The first of its shocks that has a variance. */
  readonly shock: string;
}

/** What the playground shows of a model before it is solved. */
export interface Description {
  /** In Markdown. */
  readonly equations: string;
  readonly parameters: readonly { readonly name: string; readonly value: number; readonly meaning: string }[];
  readonly shocks: readonly string[];
  readonly variables: readonly string[];
  /** The variables that are drawn at first. */
  readonly firstVariables: readonly string[];
  readonly runs: readonly RunDescription[];
  /** The text of a .mod file for the model. */
  readonly text: string;
}

/** The runs that are drawn: the chosen one, or else all responses, or all paths if there are none. */
export function drawnRuns<Run extends { isPath: boolean }>(runs: readonly Run[], chosen?: number): Run[] {
  if (chosen !== undefined) return [runs[chosen]];
  const isPath = runs.every((run) => run.isPath);
  return runs.filter((run) => run.isPath === isPath);
}

/** What the playground redraws first as a slider moves. */
export interface Responses {
  /** All of them, since some may follow from those that were moved. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly drawing?: Drawing;
  readonly note: string;
}

/** The table of the curves that are drawn has this name, by which the page sets it under the figure. */
export const CURVES_TABLE = 'curves';

/** What a page can ask of its worker. */
export interface Services {
  /** Runs a cell. `count` is its number in the order of running. */
  runCell(cell: Cell, count: number, isGraded: boolean): Promise<CellResult>;
  /** Withdraws the cells that ran after the first `wanted`. Returns how many stay, which may be fewer. */
  rewind(wanted: number): number;
  describe(source: ModelSource): Description;
  /** If the model has no solution, it shows the eigenvalues before it throws. */
  respond(experiment: Experiment): Responses;
  /** Shows the curves as a table, the steady state and the moments. */
  summarize(experiment: Experiment): void;
  /** Shows the comparison of the methods' accuracy. */
  compare(experiment: Experiment): void;
  /** The model as a .mod file, with the reader's settings in it. */
  textOf(experiment: Experiment): string;
}

export interface Request {
  readonly service: keyof Services;
  readonly parameters: readonly unknown[];
  /** Files to add first, by their path in the project. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

/** What a worker sends while it serves a request. */
export type Report =
  | { readonly kind: 'output'; readonly output: Output }
  | { readonly kind: 'progress'; readonly text: string }
  | { readonly kind: 'file'; readonly file: ExportedFile };

export type Reply =
  | Report
  | { readonly kind: 'result'; readonly value: unknown }
  | { readonly kind: 'refusal'; readonly message: string };
