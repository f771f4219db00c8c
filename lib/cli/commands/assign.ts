import { join } from 'node:path';
import { writeHandouts } from '../../classroom/assign';
import { loadAssignment } from '../../classroom/load';
import { fileNameOf } from '../../classroom/roster';
import { interruptible } from '../../jupyter/processes';
import { listNames } from '../../support/spelling';
import { countOf } from '../../support/text';
import { LIMIT_FLAGS, limitsOf } from '../class-limits';
import type { Command } from '../command';
import { ROSTER_FLAGS, rosterOf } from '../roster-flags';

export const command: Command = {
  usage: '<paper> --roster FILE --out DIR',
  positionals: [1, 1],
  flags: {
    ...ROSTER_FLAGS,
    out: { value: 'DIR', help: 'Where to write <id>/<paper>.ipynb and <id>/<paper>.html' },
    ...LIMIT_FLAGS,
  },
  async run(args) {
    const out = args.required('out');
    const limits = limitsOf(args);
    const assignment = loadAssignment(args.positionals[0]);
    const { students } = rosterOf(args);
    const ids = students.map(({ id }) => id);
    const kept = await interruptible((signal) => writeHandouts(assignment, students, out, { ...limits, signal }));
    const files = join(out, '<id>', `${assignment.name}.ipynb`);
    console.log(`Wrote ${countOf(ids.length - kept.length, 'hand-out')} as ${files} and .html`);
    const shared = [...assignment.files.students.keys()];
    if (shared.length > 0) console.log(`Each student also gets ${shared.join(', ')}`);
    if (kept.length > 0) console.log(`Kept ${countOf(kept.length, 'existing file')} unchanged: ${listNames(kept)}`);
    for (const id of ids.filter((candidate) => fileNameOf(candidate) !== candidate)) {
      console.log(`The folder of ${JSON.stringify(id)} is ${fileNameOf(id)}`);
    }
  },
};
