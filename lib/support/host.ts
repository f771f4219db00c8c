import { InputError } from './errors';

/** One output in several forms, by MIME type. */
export interface Bundle {
  readonly 'text/plain': string;
  readonly [mimeType: string]: string;
}

/** A drawn figure: its forms by MIME type, and what an output's metadata should say of them. */
export interface Picture {
  readonly data: Readonly<Record<string, string>>;
  readonly metadata: object;
}

/**
 * All that the folders down to report/ need from outside. Node implements it in lib/node-host.ts, and the live pages
 * in lib/browser/. Paths may have forward slashes on any system.
 */
export interface Host {
  /** The size of a file in bytes, or undefined if there is no such file. */
  fileSize(file: string): number | undefined;
  readBytes(file: string): Uint8Array;
  /** The text of a table as people save it. `encoding` names its code page, if it is not in Unicode. */
  readText(file: string, encoding?: string): string;
  /** A text file, or each sheet of a workbook as text, with its numbers as stored and its dates as 1959-01-31. */
  readData(file: string, encoding?: string): { file: string; text: string; tab?: string }[];
  /** The text of the kit's own data/us-quarterly.csv. */
  usData(): string;
  /** The names in a folder. */
  listFolder(folder: string): string[];
  /** The folder that holds data/published. */
  projectRoot(): string;
  /** The folder under which a notebook's results and figures go: the project's, as a rule. */
  outputRoot(): string;
  saveResult(file: string, text: string): void;
  /** Draws a `Drawing`. With `saveAs`, a path that lacks its extension, also keeps the picture. */
  drawFigure(drawing: object, saveAs?: string): Picture;
  /** The width of plain text in a figure's font, in multiples of the font's size. */
  textWidth(text: string, font?: string): number;
  /** The width of typeset LaTeX, in the same units. */
  formulaWidth(latex: string): number;
  /** The danfo package. */
  loadDanfo(): object;
  /** Shows an output. */
  show(bundle: Bundle, metadata: object): void;
}

function refuse(message: string): never {
  throw new InputError(message);
}

function unavailable(what: string): never {
  return refuse(`${what} is not possible here: it needs Node, or a page made by "dsge-kit site".`);
}

/** Enough to solve and simulate: no files and no pictures. */
const BARE: Host = {
  fileSize: () => undefined,
  readBytes: (file) => unavailable(`Reading ${file}`),
  readText: (file) => unavailable(`Reading ${file}`),
  readData: (file, encoding) =>
    /\.(xls[xmb]?|ods)$/i.test(file)
      ? refuse(`Only Node can read a workbook. Save the sheet of ${file} as CSV.`)
      : [{ file, text: current.readText(file, encoding) }],
  usData: () => unavailable('Reading the US data'),
  listFolder: (folder) => unavailable(`Reading ${folder}`),
  projectRoot: () => unavailable('Opening a paper'),
  outputRoot: () => unavailable('Saving results'),
  saveResult: (file) => unavailable(`Saving ${file}`),
  drawFigure: () => unavailable('Drawing a figure'),
  textWidth: (text) => 0.6 * [...text].length,
  formulaWidth: (latex) => 0.6 * latex.replace(/\\[a-z]+/gi, 'x').replace(/[{}_^ ]/g, '').length,
  loadDanfo: () => unavailable('Making a frame'),
  show: (bundle) => console.log(bundle['text/plain']),
};

let current = BARE;

/** What the kit is running in. */
export function host(): Host {
  return current;
}

/** Supplies some or all of the host's services. Returns a function that undoes it. */
export function useHost(services: Partial<Host>): () => void {
  const previous = current;
  current = { ...previous, ...services };
  return () => {
    current = previous;
  };
}
