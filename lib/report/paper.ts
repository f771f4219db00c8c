import { checkChoice, checkOptions } from '../support/checks';
import { ComputationError, InputError } from '../support/errors';
import { host } from '../support/host';
import { listNames } from '../support/spelling';
import { countOf } from '../support/text';
import { readEitherLayout } from './csv/wide';
import { danfo } from './danfo';
import { display } from './display';
import { escapeHtml, safeFileName } from './escape';
import { displayFigure, Figure, toFigure } from './figures/figure';
import type { PlotlyFigure } from './figures/plotly-figure';
import { type DataFrame, crossTabulate, type FrameLike, toFrame } from './frames';
import { byTable, PUBLISHED_COLUMNS, type PublishedCell, publishedCells } from './scoring/cells';
import { type CompareOptions, scoreFrame } from './scoring/comparison';
import { type Comparison, comparisonFrame } from './scoring/comparison-frame';
import { comparisonTable, gridOf } from './scoring/layout';
import { countsTable, formatResults, type Result, resultRows } from './scoring/results';
import { VERDICTS } from './scoring/verdict';
import { justShown } from './show';
import { displayTable } from './tables/formats';
import { frameTable } from './tables/table';
import { type Check, runCheck, verify } from './verify';

/**
 * One printed table of a paper.
 * @example const { rows, columns }: PrintedTable = openPaper('aruoba').table(5);
 */
export interface PrintedTable {
  /** The printed row labels, in order. */
  readonly rows: readonly string[];
  /** The printed column labels, in order. */
  readonly columns: readonly string[];
  /** Judges every printed cell against the frame's, shows the comparison, and keeps it for the scorecard. */
  compare(frame: FrameLike, options?: CompareOptions): Comparison;
  /** The printed numbers, to show or plot beside ours. They must not enter a computation. */
  printed(): DataFrame;
}

/**
 * A place in a paper's text.
 * @example
 * const section: PaperSection = openPaper('aruoba').section(4);
 * section.claim('Households work 31% of their time', growth.steadyState().l, 0.31, { tolerance: 0.005 });
 */
export interface PaperSection {
  /** Tests what the paper says there, with the arguments of `verify`, and prints whether it is confirmed. */
  claim(statement: string, ...check: Check): void;
  /**
   * Tests a claim under each way of making a `choice` that the paper leaves open. It is confirmed only if it holds under
   * all of them. If it holds under some, the verdict is that it depends on that choice.
   */
  dependsOn(statement: string, choice: string, outcomes: Readonly<Record<string, boolean>>): void;
}

const NOT_COMPARED =
  'The calibration is not the paper’s, so the comparison with its printed numbers no longer applies.';

function settingsOf(source: object): Map<string, string> {
  const settings = (source as { parameters?: object }).parameters ?? source;
  return new Map(Object.entries(settings).map(([name, value]) => [name, JSON.stringify(value)]));
}

function announceChange(text: string): void {
  display({ 'text/html': `<p><b>${escapeHtml(text)}</b></p>`, 'text/plain': text }, { calibrationChanged: true });
}

/**
 * A paper's printed tables, and what a notebook has found for them so far.
 * @example const paper: Paper = openPaper('aruoba');
 */
export class Paper {
  private readonly scored = new Map<string, Result[]>();
  /** How each group of settings departs from the paper's. */
  private readonly changes = new Map<string, string[]>();

  constructor(
    readonly name: string,
    private readonly tables: ReadonlyMap<string, readonly PublishedCell[]>,
    private readonly outputFolder: string,
  ) {}

  /** Whether the notebook is running with the paper's own calibration. */
  get asPublished(): boolean {
    return [...this.changes.values()].every((changes) => changes.length === 0);
  }

  /**
   * Compares the reader's calibration with the paper's; each is a model or a record. While they differ, tables are
   * shown without verdicts, and neither results nor figures are written. Give further settings a `group` of their own.
   */
  checkCalibration(used: object, published: object, group = 'calibration'): void {
    const [ours, theirs] = [settingsOf(used), settingsOf(published)];
    const changes = [...theirs]
      .filter(([name, value]) => ours.get(name) !== value)
      .map(([name, value]) => `${name} = ${ours.get(name)} (the paper has ${value})`);
    this.changes.set(group, changes);
    if (changes.length > 0) announceChange(`Changed: ${changes.join(', ')}. ${NOT_COMPARED}`);
  }

  /** A printed table, by its number. */
  table(number: number | string): PrintedTable {
    const name = checkChoice('table', String(number), [...this.tables.keys()]);
    const cells = this.tables.get(name) ?? [];
    const { rows, columns } = gridOf(cells);
    return {
      rows: rows.map(([label]) => label),
      columns,
      compare: (frame, options = {}) => this.compare(name, cells, frame, options),
      printed: () =>
        crossTabulate(new Map(rows), columns, (row, column) => Number(row[columns.indexOf(column)]?.published)),
    };
  }

  private compare(
    name: string,
    cells: readonly PublishedCell[],
    frame: FrameLike,
    options: CompareOptions,
  ): Comparison {
    checkOptions(options, ['title', 'standardErrors', 'notes', 'labels', 'transpose', 'record', 'headings']);
    const { title, transpose, record = true } = options;
    const heading = (start: string): string => (title ? `${start}. ${title}` : start);
    if (record) this.scored.delete(name);
    if (!this.asPublished) {
      const ours = transpose ? (toFrame(frame).transpose() as DataFrame) : toFrame(frame);
      displayTable(frameTable(ours, { title: heading(`Table ${name} at your calibration`), note: NOT_COMPARED }));
      return justShown({ toFrame: () => comparisonFrame(scoreFrame(cells, frame, options), { isJudged: false }) });
    }
    const results = scoreFrame(cells, frame, options);
    if (record) this.scored.set(name, results);
    const table = comparisonTable(
      heading(`Table ${name}${record ? '' : ', not scored'}`),
      results,
      transpose,
      options.headings,
    );
    displayTable(table, record ? { name: `table-${name}` } : {});
    return justShown({ toFrame: () => comparisonFrame(results, {}) });
  }

  /** Shows a figure and writes it to figures/<paper>/ as SVG, PNG and PDF: `figure-3` for a number, or by name. */
  figure(id: number | string, given: Figure | PlotlyFigure): void {
    const figure = toFigure(given);
    const { title } = figure.drawing;
    const numbered = typeof id === 'number';
    const retitled = (text: string): Figure => new Figure({ ...figure.drawing, title: text });
    if (!this.asPublished) return displayFigure(retitled(`${title} (at your calibration)`.trim()));
    const name = safeFileName(numbered ? `figure-${id}` : id);
    const titled = numbered ? retitled(title ? `Figure ${id}. ${title}` : `Figure ${id}`) : figure;
    displayFigure(titled, { name }, `${this.outputFolder}/figures/${this.name}/${name}`);
  }

  /** `verify` for what need hold only at the paper's calibration: at any other, a failure is printed, not thrown. */
  verify(statement: string, ...check: Check): void {
    const { holds, line } = runCheck(statement, check);
    if (holds || this.asPublished) verify(statement, ...check);
    else display({ 'text/plain': `✗ Not so at your calibration: ${line}` });
  }

  /** A section by its number, such as `'3.2'`, or another place by its name, such as `'footnote 7'`. */
  section(name: number | string): PaperSection {
    const place = String(name ?? '').trim();
    if (place === '') throw new InputError("Name the section, as in paper.section('3.2').");
    const cited = ` (${/^\d/.test(place) ? 'section ' : ''}${place})`;
    return {
      claim: (statement, ...check) => this.judgeClaim(cited, statement, check),
      dependsOn: (statement, choice, outcomes) => this.judgeUnderEach(cited, statement, choice, outcomes),
    };
  }

  /** `section(…).claim` for a claim with no one place in the text. */
  claim(statement: string, ...check: Check): void {
    this.judgeClaim('', statement, check);
  }

  private judgeClaim(cited: string, statement: string, check: Check): void {
    const { holds, line } = runCheck(statement, check);
    const where = this.asPublished ? '' : ' at your calibration';
    display({ 'text/plain': `${holds ? '✓ Confirmed' : '✗ Not confirmed'}${where}${cited}: ${line}` });
  }

  private judgeUnderEach(
    cited: string,
    statement: string,
    choice: string,
    outcomes: Readonly<Record<string, boolean>>,
  ): void {
    const ways = Object.keys(outcomes ?? {});
    if (ways.length < 2 || ways.some((way) => typeof outcomes[way] !== 'boolean'))
      throw new InputError('Give true or false for at least two ways of making the choice, by name.');
    const [holding, failing] = [true, false].map((holds) => ways.filter((way) => outcomes[way] === holds).join('; '));
    if (!holding || !failing) return this.judgeClaim(cited, statement, [!failing, { [choice]: holding || failing }]);
    const where = this.asPublished ? '' : ' at your calibration';
    const line = `${statement.replace(/\.$/, '')}. The choice is ${choice}. It holds: ${holding}. It fails: ${failing}.`;
    display({ 'text/plain': `? Depends on an unstated choice${where}${cited}: ${line}` });
  }

  private allResults(): Result[] {
    return [...this.tables.keys()].flatMap((name) => this.scored.get(name) ?? []);
  }

  /** The cells scored so far, as in the frame of a `Comparison`, with a first column `Table`. */
  toFrame(): DataFrame {
    const results = this.allResults();
    if (results.length === 0) throw new InputError('No cell is scored yet. Run paper.table(n).compare(frame) first.');
    return comparisonFrame(results, { withTable: true });
  }

  /** What `show` displays. @internal */
  preview(): DataFrame | string {
    return this.scored.size > 0 ? this.toFrame() : 'No table of this paper is scored yet.';
  }

  /** The cells scored so far, with the columns of the results file. */
  results(): DataFrame {
    const [columns, ...rows] = resultRows(this.allResults());
    return new (danfo().DataFrame)(rows, { columns: columns as string[] });
  }

  /** Shows the verdicts by table and writes data/results/<paper>.csv. Throws if any printed cell is unscored. */
  scorecard(): void {
    if (!this.asPublished) return announceChange(`${NOT_COMPARED} Nothing is scored or written.`);
    const unscored = [...this.tables].filter(([name]) => !this.scored.has(name));
    if (unscored.length > 0) {
      const tables = listNames(unscored.map(([name, cells]) => `table ${name} (${countOf(cells.length, 'cell')})`));
      throw new ComputationError(`Not scored yet: ${tables}. Run paper.table(n).compare(frame) for each first.`);
    }
    host().saveResult(`${this.outputFolder}/data/results/${this.name}.csv`, formatResults(this.allResults()));
    const groups = this.tables.size > 0 ? this.results().groupby(['table', 'verdict']).col(['row']).count().values : [];
    const count = (table: string, verdict: string): number =>
      (groups as [string, string, number][]).find((group) => group[0] === table && group[1] === verdict)?.[2] ?? 0;
    const counts = [...this.tables.keys()].map(
      (name) => [name, VERDICTS.map((verdict) => count(name, verdict))] as const,
    );
    displayTable(countsTable('table', counts), { name: 'scorecard' });
  }
}

/**
 * The paper whose printed tables are in data/published/<name>.csv of the project that holds the working folder.
 * @example openPaper('aruoba').table(5).printed()
 */
export function openPaper(name: string): Paper {
  const folder = `${host().projectRoot()}/data/published`;
  const papers = host()
    .listFolder(folder)
    .flatMap((file) => (file.endsWith('.csv') ? [file.slice(0, -4)] : []));
  const printed = readEitherLayout(`${folder}/${checkChoice('paper', name, papers)}.csv`, PUBLISHED_COLUMNS);
  return new Paper(name, byTable(publishedCells(printed)), host().outputRoot());
}
