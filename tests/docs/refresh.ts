// Rewrites the outputs that the manual shows, and the README's scorecard. `npm run docs` runs it.
// With arguments, it rewrites only the pages whose path contains one of them.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withScratchFolder } from '../../lib/jupyter/project';
import { root } from '../helpers';
import { compilePages, livePages, renewed } from './pages';

const words = process.argv.slice(2);
const chosen = livePages.filter(({ file }) => words.length === 0 || words.some((word) => file.includes(word)));

void withScratchFolder(async (folder) => {
  assert.equal(compilePages(folder, chosen), '');
  for (const page of chosen) writeFileSync(join(root, page.file), await renewed(folder, page));
});
