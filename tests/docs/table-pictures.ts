// Remakes the pictures of docs/tables.md from the LaTeX that its examples write.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratchFolder } from '../../lib/jupyter/project';
import { root } from '../helpers';
import { compilePages, readPage, runPage, scriptPath } from './pages';

const PREAMBLE = '\\documentclass{article}\\usepackage{booktabs,amsmath,amssymb,graphicx}\\pagestyle{empty}';
const CROP = '-trim -bordercolor white -border 12 +repage -depth 4 -strip'.split(' ');

void withScratchFolder(async (folder) => {
  const page = readPage('docs/tables.md');
  assert.equal(compilePages(folder, [page]), '');
  await runPage(folder, page);
  const cwd = join(scriptPath(folder, page), '../thesis');
  const run = (command, ...words) => execFileSync(command, words, { cwd });
  mkdirSync(join(root, 'docs/pictures/tables'), { recursive: true });
  for (const [picture, name] of page.text.matchAll(/pictures\/tables\/([\w-]+)\.png/g)) {
    writeFileSync(join(cwd, 'sheet.tex'), `${PREAMBLE}\\begin{document}\\input{${name}}\\end{document}`);
    run('pdflatex', '-interaction=nonstopmode', '-halt-on-error', 'sheet');
    run('pdftoppm', '-gray', '-r', '150', '-singlefile', 'sheet.pdf', 'sheet');
    run('convert', 'sheet.pgm', ...CROP, join(root, 'docs', picture));
  }
});
