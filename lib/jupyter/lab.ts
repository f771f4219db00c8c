import { spawn, spawnSync } from 'node:child_process';
import { ComputationError } from '../support/errors';

/** Jupyter's front ends in order of preference, each as the words of its command. */
const FRONT_ENDS = [
  ['jupyter', 'lab'],
  ['jupyter-lab'],
  ['jupyter', 'notebook'],
  ['jupyter-notebook'],
  ...['python3', 'python', 'py'].map((python) => [python, '-m', 'jupyterlab']),
];

/** The command of the first front end that is installed. */
export function findJupyter(): string[] | undefined {
  return FRONT_ENDS.find(([program, ...words]) => spawnSync(program, [...words, '--version']).status === 0);
}

/** Serves `folder` on loopback until the user stops Jupyter. */
export async function openJupyter(command: readonly string[], folder: string, browser: boolean): Promise<void> {
  const [program, ...words] = command;
  const flags = [
    '--ip=127.0.0.1',
    ...(browser ? [] : ['--no-browser']),
    // Containers commonly have no other user, and Jupyter would refuse to start.
    ...(process.getuid?.() === 0 ? ['--allow-root'] : []),
  ];
  const jupyter = spawn(program, [...words, ...flags], { cwd: folder, stdio: 'inherit' });
  // Ctrl-C reaches Jupyter from the terminal, and Jupyter asks before it stops.
  process.on('SIGINT', () => {});
  for (const signal of ['SIGTERM', 'SIGHUP']) process.on(signal, () => jupyter.kill('SIGTERM'));
  const code = await new Promise<number | null>((resolve, reject) => jupyter.on('exit', resolve).on('error', reject));
  if (code) throw new ComputationError(`"${command.join(' ')}" ended with code ${code}; its own messages are above.`);
}
