import { createWorkingCopy } from '../../jupyter/working-copy';
import { InputError } from '../../support/errors';
import { countOf } from '../../support/text';
import type { Command } from '../command';

export const command: Command = {
  usage: 'DIR',
  positionals: [1, 1],
  flags: {},
  run({ positionals: [folder] }) {
    if (folder === '') throw new InputError('The name of the folder is empty. Use "." for this one.');
    const { written, kept } = createWorkingCopy(folder);
    console.log(`Wrote ${countOf(written.length, 'file')} in ${folder}`);
    if (kept.length > 0) console.log(`Kept ${countOf(kept.length, 'existing file')} unchanged`);
    console.log('In that folder, "dsge-kit reproduce" runs the notebooks, and "dsge-kit lab" opens them.');
  },
};
