import { join, relative } from 'node:path';
import { siteNotebooks, writeSite } from '../../browser/site';
import { nearestProject } from '../../jupyter/project';
import { findProjectRoot } from '../../node/project-root';
import { host } from '../../support/host';
import { countOf } from '../../support/text';
import type { Command } from '../command';

function fileOf(word: string): string {
  const isFile = /\.ipynb$/i.test(word) && (host().fileSize(word) !== undefined || /[/\\]/.test(word));
  return isFile ? word : siteNotebooks(findProjectRoot(), [word])[0];
}

export const command: Command = {
  usage: '[notebook...] --out DIR',
  positionals: [0, Infinity],
  flags: { out: { value: 'DIR', help: 'Where to write index.html, playground.html and a page for each notebook' } },
  run(args) {
    const out = args.required('out');
    const named = args.positionals.length > 0 ? args.positionals.map(fileOf) : siteNotebooks(findProjectRoot());
    const files = [...new Set(named.map((file) => relative('.', file)))];
    const carried = writeSite(files, nearestProject(), out);
    console.log(`Wrote ${countOf(files.length, 'notebook')} and the playground. Open ${join(out, 'index.html')}`);
    if (carried.length === 0) return;
    console.log(
      `The pages hold these files, which cells name: ${carried.map((file) => relative('.', file)).join(', ')}`,
    );
  },
};
