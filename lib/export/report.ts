import { availableParallelism } from 'node:os';
import { PIXELS_PER_INCH, type RenderOptions } from '../report/figures/render-options';
import { startProgress } from '../support/notices';
import { type Chapter, type Exhibit, type FigureExhibit, type TableExhibit, usingStored } from './exhibits';
import type { Files } from './folder';
import { figureFiles, tableFiles } from './formats';
import { excelFile } from './office/excel';
import { tableWordFile, wordFile } from './office/word';
import { FigurePool } from './pictures/pool';
import { type Format, FORMATS, type Rendering } from './pictures/render';
import { type Pictures, reportPage } from './report-page';

/** The inches that a phone has for a figure, and the most that it can shrink to that and still be read. */
const PHONE_WIDTH = 3.6;
const WIDEST_FOR_PHONE = 4;

/** A thread must load Plotly and the fonts first, which pays only if it has several figures to draw. */
const FIGURES_PER_THREAD = 4;
const MOST_THREADS = 4;

type Rendered = (figure: FigureExhibit) => Rendering;
type Render = (
  figures: readonly FigureExhibit[],
  options: RenderOptions,
  formats: readonly Format[],
) => Promise<Rendered>;

const tablesAmong = (exhibits: readonly Exhibit[]): TableExhibit[] => exhibits.filter((exhibit) => 'table' in exhibit);

const figuresAmong = (exhibits: readonly Exhibit[]): FigureExhibit[] =>
  exhibits.filter((exhibit) => 'drawing' in exhibit);

/** Runs `work` with a way to render figures on as many threads as pay, which reports its progress. */
async function withRenderer(figureCount: number, work: (render: Render) => Promise<Files>): Promise<Files> {
  const threads = Math.min(availableParallelism(), MOST_THREADS, Math.floor(figureCount / FIGURES_PER_THREAD));
  const pool = new FigurePool(threads > 1 ? threads : 0);
  const progress = startProgress('Exporting');
  const render: Render = async (figures, options, formats) => {
    const jobs = figures.map(async ({ stem, drawing }) => {
      const rendering = await pool.render({ drawing, options, formats });
      progress(stem);
      return rendering;
    });
    const renderings = await Promise.all(jobs);
    return (figure) => {
      progress(figure.stem);
      return renderings[figures.indexOf(figure)]();
    };
  };
  return work(render).finally(() => pool.close());
}

function ownFiles(exhibit: Exhibit, rendered: Rendered): Files {
  return usingStored(exhibit.chapter, () =>
    'table' in exhibit
      ? tableFiles(exhibit.stem, exhibit.table)
      : figureFiles(exhibit.stem, exhibit.drawing, rendered(exhibit)),
  );
}

/** The files of some exhibits alone. Each table also gets a Word and an Excel file of its own. */
export function exhibitFiles(exhibits: readonly Exhibit[], options: RenderOptions): Promise<Files> {
  const figures = figuresAmong(exhibits);
  return withRenderer(figures.length, async (render) => {
    const rendered = await render(figures, options, FORMATS);
    const files = exhibits.flatMap((exhibit) => ownFiles(exhibit, rendered));
    for (const table of tablesAmong(exhibits)) {
      files.push([`${table.stem}.docx`, tableWordFile(table.table, options.font)]);
      files.push([`${table.stem}.xlsx`, excelFile([table])]);
    }
    return files;
  });
}

/** All the files of an export: each exhibit's own, report.html, report.docx and tables.xlsx. */
export function reportFiles(
  chapters: readonly Chapter[],
  exhibits: readonly Exhibit[],
  options: RenderOptions,
): Promise<Files> {
  const figures = figuresAmong(exhibits);
  return withRenderer(figures.length, async (render) => {
    const rendered = await render(figures, options, FORMATS);
    const filesOf = new Map(exhibits.map((exhibit) => [exhibit, ownFiles(exhibit, rendered)]));
    const files = [...filesOf.values()].flat();

    // In a report a title is a caption, which can be searched for and edited.
    const bare = { ...options, untitled: true };
    const untitled = options.untitled ? rendered : await render(figures, bare, ['svg', 'png']);
    const wide = figures.filter((figure) => rendered(figure).width > WIDEST_FOR_PHONE * PIXELS_PER_INCH);
    const forPhone = await render(wide, { ...bare, width: PHONE_WIDTH, height: undefined, dpi: undefined }, ['svg']);
    const picturesOf = (figure: FigureExhibit): Pictures => ({
      svg: untitled(figure).svg(),
      narrowSvg: wide.includes(figure) ? forPhone(figure).svg() : undefined,
    });
    files.push(['report.html', reportPage(chapters, filesOf, picturesOf)]);
    files.push(['report.docx', wordFile(exhibits, untitled, options.font)]);
    const tables = tablesAmong(exhibits);
    if (tables.length > 0) files.push(['tables.xlsx', excelFile(tables)]);
    return files;
  });
}
