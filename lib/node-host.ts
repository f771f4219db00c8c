// Importing this file makes Node the kit's host. Every entry point that runs under Node does so first.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import type { Drawing } from './report/figures/drawing';
import { type Bundle, type Picture, useHost } from './support/host';

// Solving needs none of these, so they load at first use.
const files = (): typeof import('./node/files') => require('./node/files');
const textFiles = (): typeof import('./node/text-files') => require('./node/text-files');
const sheets = (): typeof import('./node/sheets') => require('./node/sheets');
const project = (): typeof import('./node/project-root') => require('./node/project-root');
const fonts = (): typeof import('./export/pictures/fonts') => require('./export/pictures/fonts');
const onScreen = (): typeof import('./export/pictures/on-screen') => require('./export/pictures/on-screen');
const painter = (): typeof import('./export/pictures/painter') => require('./export/pictures/painter');

function fileSize(file: string): number | undefined {
  try {
    const entry = statSync(file);
    return entry.isFile() ? entry.size : undefined;
  } catch {
    return undefined;
  }
}

function saveResult(file: string, content: string | Uint8Array): void {
  files().writeFileAtomically(file, content);
}

/** The kernel leaves its own way to show an output in a global, which every copy of the kit can find. */
const kernelDisplay = (): typeof show | undefined => Reflect.get(globalThis, Symbol.for('dsge-kit.display'));

function show(bundle: Bundle, metadata: object): void {
  const send = kernelDisplay();
  if (send) send(bundle, metadata);
  else console.log(bundle['text/plain']);
}

function drawFigure(drawing: object, saveAs?: string): Picture {
  const job = { drawing: drawing as Drawing, saveAs };
  const undrawn = kernelDisplay() && painter().leftToPainter(job);
  if (undrawn) return undrawn;
  const { picture, files } = onScreen().drawOnScreen(job);
  for (const [file, content] of files) saveResult(file, content);
  return picture;
}

useHost({
  fileSize,
  readBytes: (file) => readFileSync(file),
  readText: (file, encoding) => textFiles().readText(file, encoding),
  readData: (file, encoding) => sheets().readSheets(file, { encoding, asData: true }),
  usData: () => readFileSync(`${files().packageRoot}/data/us-quarterly.csv`, 'utf8'),
  listFolder: (folder) => readdirSync(folder),
  projectRoot: () => project().findProjectRoot(),
  // A headless run names a scratch folder, and moves what is in it into the project only if the notebook finishes.
  outputRoot: () => process.env.DSGE_KIT_OUTPUT || project().findProjectRoot(),
  saveResult,
  drawFigure,
  textWidth: (text, font) => fonts().textWidth(text, font),
  formulaWidth: (latex) => fonts().formulaWidth(latex),
  // The build makes this file. The path is right from lib/ and from dist/.
  loadDanfo: () => require('../dist/danfo/bundle.js'),
  show,
});
