import { lstatSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../lib/node/files';
import { timeProcess } from '../contenders';
import type { Workload } from '../workload';

/** A user's program, with the kit's frames and one of its own. */
const PROGRAM = `const { DataFrame } = require('dsge-kit/danfo');
const { growth, tabulate } = require('dsge-kit');
const sums = [new DataFrame([[1, 2]]), tabulate([growth.parameters.tau])].map((frame) => frame.add(1).values);
console.log(JSON.stringify(sums.flat(2)));`;

/** The space that a folder takes on the disk, as `du` counts it. */
function megabytesUnder(folder: string): number {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return paths.reduce((sum, path) => sum + lstatSync(join(folder, path)).blocks * 512, 0) / 2 ** 20;
}

export const workloads: readonly Workload[] = [
  {
    name: 'install',
    description: 'the packed kit installed from the registry in an empty project; MB is the disk space of node_modules',
    ours: {
      label: 'npm install',
      missing: () => (process.platform === 'win32' ? 'Windows does not report disk blocks' : undefined),
      async run(folder) {
        await timeProcess('npm', ['pack', '--ignore-scripts', packageRoot], folder);
        const [tarball] = readdirSync(folder);
        writeFileSync(join(folder, 'package.json'), '{}');
        const { seconds } = await timeProcess('npm', ['install', '--no-audit', `./${tarball}`], folder);
        const { output } = await timeProcess(process.execPath, ['-e', PROGRAM], folder);
        return { seconds, megabytes: megabytesUnder(join(folder, 'node_modules')), answer: JSON.parse(output) };
      },
    },
    expected: [2, 3, 3],
    tolerance: 0,
    target: { megabytes: 250 },
    rounds: 1,
  },
];
