import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Block, type Chapter, type Exhibit, exhibitsOf, selectExhibits } from '../../export/exhibits';
import { writeExport } from '../../export/folder';
import { typeface } from '../../export/pictures/fonts';
import { exhibitFiles, reportFiles } from '../../export/report';
import { type Cell, type Output, readNotebook } from '../../jupyter/notebook';
import { selectPapers } from '../../jupyter/project';
import { findProjectRoot } from '../../node/project-root';
import { checkWritableFolder } from '../../node/writable';
import type { OutputTags } from '../../report/display';
import { safeFileName } from '../../report/escape';
import { checkRenderOptions, type RenderOptions } from '../../report/figures/render-options';
import { readResults } from '../../report/scoring/results';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { countOf } from '../../support/text';
import type { Arguments, Command } from '../command';

function outputBlock(output: Output): Block {
  if (output.output_type === 'stream') return { kind: 'output', data: { 'text/plain': output.text } };
  if (output.output_type === 'error') return { kind: 'output', data: { 'text/plain': output.evalue } };
  return { kind: 'output', data: output.data ?? {}, tags: output.metadata?.['dsge-kit'] as OutputTags | undefined };
}

function blocksOf({ cell_type: type, source, attachments, outputs = [] }: Cell): Block[] {
  if (source.trim() === '') return [];
  if (type === 'markdown') return [{ kind: 'prose', markdown: source, attachments }];
  return [{ kind: 'code', source }, ...outputs.map(outputBlock)];
}

function readChapter(root: string, paper: string): Chapter {
  const { cells } = readNotebook(join(root, 'notebooks', `${paper}.ipynb`));
  const code = cells.filter((cell) => cell.cell_type === 'code' && cell.source.trim() !== '');
  const remedy = `Run "dsge-kit reproduce ${paper}" first.`;
  if (code.length > 0 && code.every((cell) => !cell.outputs?.length)) {
    throw new InputError(`The notebook ${paper} has no outputs to export. ${remedy}`);
  }
  const failed = (cell: Cell): boolean => cell.outputs?.some((output) => output.output_type === 'error') ?? false;
  if (code.some((cell) => !cell.execution_count || failed(cell))) {
    warn(`Some cells of ${paper} failed or have not run, so its export is incomplete. ${remedy}`);
  }
  const blocks = cells.flatMap(blocksOf);
  const changed = blocks.some((block) => block.kind === 'output' && block.tags?.calibrationChanged);
  if (changed) warn(`${paper} ran with a changed calibration, so it is left out of the scorecard.`);
  const file = join(root, 'data', 'results', `${paper}.csv`);
  return { paper, blocks, results: !changed && existsSync(file) ? readResults(file) : undefined };
}

function renderOptions(args: Arguments): RenderOptions {
  const options = {
    width: args.text('width'),
    height: args.text('height'),
    dpi: args.number('dpi'),
    font: args.text('font'),
    fontSize: args.number('font-size'),
    preset: args.text('preset') as RenderOptions['preset'],
    greyscale: args.has('greyscale'),
    untitled: args.has('untitled'),
  };
  checkRenderOptions(options);
  if (options.font) typeface(options.font);
  return options;
}

/** The papers to read. If each name of `only` starts with one, the others need not be ready. */
function papersFor(only: readonly string[], papers: readonly string[]): readonly string[] {
  const named = only.map((name) => papers.find((paper) => safeFileName(paper) === name.split(/[/\\]/)[0]));
  return only.length > 0 && named.every(Boolean) ? papers.filter((paper) => named.includes(paper)) : papers;
}

function counted(exhibits: readonly Exhibit[]): string {
  const tables = exhibits.filter((exhibit) => 'table' in exhibit).length;
  return `${countOf(exhibits.length - tables, 'figure')}, ${countOf(tables, 'table')}`;
}

export const command: Command = {
  usage: '[paper...] --out DIR',
  positionals: [0, Infinity],
  flags: {
    out: { value: 'DIR', help: 'Where to write report.html, report.docx, tables.xlsx and a folder for each paper' },
    only: { value: 'NAME', repeatable: true, help: 'Just this figure or table, such as caldara/figure-3' },
    width: { value: 'LENGTH', help: 'Width of each figure, such as 85mm, 12cm or 3.5in (default: 7in)' },
    height: { value: 'LENGTH', help: 'Height of each figure (default: what suits its panels)' },
    dpi: { value: 'N', help: 'Resolution of the PNG files (default: 300)' },
    font: { value: 'FONT', help: 'Font of the figures: sans (default), serif, or a .ttf or .otf file' },
    'font-size': { value: 'POINTS', help: 'Size of the labels in the figures (default: about 9)' },
    preset: { value: 'NAME', help: 'Use "slide" for figures of 12 by 6.5 inches with large type' },
    greyscale: { help: 'Draw figures in grey' },
    untitled: { help: 'Leave titles out of the figures, for documents with captions' },
  },
  async run(args) {
    const out = args.required('out');
    const only = args.all('only');
    const options = renderOptions(args);
    checkWritableFolder(out);
    const root = findProjectRoot();
    const chapters = papersFor(only, selectPapers(root, args.positionals)).map((paper) => readChapter(root, paper));
    const exhibits = exhibitsOf(chapters);
    if (only.length > 0) {
      const files = await exhibitFiles(selectExhibits(exhibits, only), options);
      writeExport(out, files);
      for (const [path] of files) console.log(`Wrote ${join(out, path)}`);
      return;
    }
    const files = await reportFiles(chapters, exhibits, options);
    writeExport(out, files);
    console.log(`Wrote ${counted(exhibits)} and ${join(out, 'report.html')}`);
    const office = files.filter(([path]) => /\.(docx|xlsx)$/.test(path)).map(([path]) => join(out, path));
    console.log(`For Word and Excel: ${office.join(', ')}`);
  },
};
