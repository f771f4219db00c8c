import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Painter } from '../export/pictures/painter';
import type { OutputTags } from '../report/display';
import { type Result, readResults } from '../report/scoring/results';
import { InputError, messageOf } from '../support/errors';
import { writeFileAtomically } from '../node/files';
import { checkWritableFolder } from '../node/writable';
import { warn } from '../support/notices';
import { disagreements } from './check-results';
import { type CellEvent, executeNotebook, withOutputsOf } from './execute';
import { type Notebook, type Output, readNotebook } from './notebook';
import { formatNotebook } from './notebook-text';
import { mapConcurrently } from './processes';
import { filesUnder, withScratchFolder } from './project';
import { isTypeChecked, markTypeChecked } from './type-checked';

export interface ReproduceOptions {
  /** The project's folder. */
  readonly root: string;
  readonly papers: readonly string[];
  /** Where notebooks/, data/results/ and figures/ go. The default is the project itself. */
  readonly out?: string;
  /** Check every cell's types, compare with the project's results, and write nothing. */
  readonly check?: boolean;
  /** Store this run's times even in a notebook in which nothing else has changed. */
  readonly renewTimes?: boolean;
  readonly jobs: number;
  /** The time limit of each cell. */
  readonly timeoutSeconds: number;
  readonly signal?: AbortSignal;
  readonly onCell?: (paper: string, event: CellEvent) => void;
  readonly onFinish?: (outcome: Outcome) => void;
}

export interface Outcome {
  readonly paper: string;
  readonly seconds: number;
  /** Why the notebook did not run to its end. */
  readonly error?: string;
  /** How its results differ from the project's, when checking. */
  readonly disagreements?: readonly string[];
  /** The fresh results, if it scored any. */
  readonly results?: readonly Result[];
  /** A reader has changed the calibration, so nothing was scored. */
  readonly calibrationChanged?: boolean;
}

const notebookPath = (paper: string): string => `notebooks/${paper}.ipynb`;

const resultsPath = (paper: string): string => `data/results/${paper}.csv`;

function writeIfChanged(file: string, content: Buffer): void {
  if (!existsSync(file) || !readFileSync(file).equals(content)) writeFileAtomically(file, content);
}

function isInPlace({ root, out }: ReproduceOptions): boolean {
  return out === undefined || (existsSync(out) && realpathSync(out) === realpathSync(root));
}

/** Another working copy is a place for outputs only while its cells are the same as ours. */
function checkDestination(out: string, paper: string, notebook: Notebook): void {
  const file = join(out, notebookPath(paper));
  if (!existsSync(join(out, 'data/published')) || !existsSync(file)) return;
  const sources = ({ cells }: Notebook): string => JSON.stringify(cells.map((cell) => cell.source));
  if (sources(readNotebook(file)) === sources(notebook)) return;
  throw new InputError(`${file} belongs to another working copy and has cells of its own. Choose another --out.`);
}

const tagsOf = (output: Output): OutputTags => ('data' in output && (output.metadata['dsge-kit'] as OutputTags)) || {};

/** A notebook's text with its run times left out. */
function withoutTimes(notebook: Notebook): string {
  const cells = notebook.cells.map((cell) => ({
    ...cell,
    outputs: cell.outputs?.filter((output) => !tagsOf(output).timing),
  }));
  return formatNotebook({ ...notebook, cells });
}

/** The notebook as it is on disk now, which the user may have saved during the run, with the run's outputs. */
function mergeWithSaved(paper: string, executed: Notebook, { root, renewTimes }: ReproduceOptions): Notebook {
  const current = readNotebook(join(root, notebookPath(paper)), notebookPath(paper));
  const code = ({ cells }: Notebook): string =>
    JSON.stringify(cells.filter((cell) => cell.cell_type === 'code').map((cell) => cell.source));
  if (code(current) !== code(executed)) {
    warn(`${notebookPath(paper)} was edited during the run. The edits are kept; run it again to bring it up to date.`);
  }
  const fresh = withOutputsOf(executed, current);
  const hasRun =
    isTypeChecked(current) && current.cells.some((cell) => cell.outputs?.some((output) => tagsOf(output).timing));
  return hasRun && !renewTimes && withoutTimes(fresh) === withoutTimes(current) ? current : fresh;
}

/** Moves a finished run into place. It never yields, so Ctrl-C is handled before it or after it. */
function publish(paper: string, executed: Notebook, staging: string, options: ReproduceOptions): void {
  const { root, out = root } = options;
  const notebook = isInPlace(options) ? mergeWithSaved(paper, executed, options) : executed;
  writeIfChanged(join(out, notebookPath(paper)), Buffer.from(formatNotebook(markTypeChecked(notebook, executed))));
  for (const file of filesUnder(staging)) writeIfChanged(join(out, file), readFileSync(join(staging, file)));
}

function isRecalibrated({ cells }: Notebook): boolean {
  const outputs = cells.flatMap((cell) => cell.outputs ?? []);
  return outputs.some((output) => tagsOf(output).calibrationChanged);
}

async function withFigures(notebook: Notebook, painter: Painter): Promise<Notebook> {
  const cells = notebook.cells.map(async (cell) =>
    cell.outputs ? { ...cell, outputs: await Promise.all(cell.outputs.map((output) => painter.finish(output))) } : cell,
  );
  return { ...notebook, cells: await Promise.all(cells) };
}

function runPaper(
  paper: string,
  notebook: Notebook,
  painter: Painter,
  options: ReproduceOptions,
): Promise<Partial<Outcome>> {
  const { root, signal, timeoutSeconds } = options;
  return withScratchFolder(async (scratch) => {
    const staging = join(scratch, 'output');
    const undrawn = await executeNotebook(notebook, {
      name: notebookPath(paper),
      folder: dirname(join(root, notebookPath(paper))),
      environment: { ...process.env, ...painter.environment, DSGE_KIT_OUTPUT: staging },
      onCell: (event) => {
        if (event.seconds !== undefined) painter.start(event.cell.outputs ?? []);
        options.onCell?.(paper, event);
      },
      typeChecked: !options.check && isTypeChecked(notebook),
      scratch,
      signal,
      timeoutSeconds,
    });
    const executed = await withFigures(undrawn, painter);
    signal?.throwIfAborted();
    const file = join(staging, resultsPath(paper));
    const found = existsSync(file) ? { results: readResults(file) } : { calibrationChanged: isRecalibrated(executed) };
    if (options.check) return { ...found, disagreements: disagreements(root, staging, resultsPath(paper)) };
    publish(paper, executed, staging, options);
    return found;
  });
}

/** Runs the notebooks of `papers`. One that fails changes no file and does not stop the others. */
export async function reproduce(options: ReproduceOptions): Promise<Outcome[]> {
  const { root, papers, out, signal } = options;
  // The longest notebooks tend to be the slowest. Starting with them lets parallel runs end at about the same time.
  const queue = papers
    .map((paper) => ({ paper, notebook: readNotebook(join(root, notebookPath(paper)), notebookPath(paper)) }))
    .sort((first, second) => second.notebook.cells.length - first.notebook.cells.length);
  if (out !== undefined && !isInPlace(options)) {
    checkWritableFolder(out);
    for (const { paper, notebook } of queue) checkDestination(out, paper, notebook);
  }
  const painter = new Painter();
  const outcomes = await mapConcurrently(queue, options.jobs, async ({ paper, notebook }) => {
    const start = performance.now();
    const result = await runPaper(paper, notebook, painter, options).catch((error: unknown) => ({
      error: messageOf(error),
    }));
    signal?.throwIfAborted();
    const outcome = { paper, seconds: (performance.now() - start) / 1000, ...result };
    options.onFinish?.(outcome);
    return outcome;
  }).finally(() => painter.close());
  return outcomes.sort((first, second) => papers.indexOf(first.paper) - papers.indexOf(second.paper));
}
