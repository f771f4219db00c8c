import { KERNEL, registerKernel } from '../../jupyter/kernelspec';
import { findJupyter, openJupyter } from '../../jupyter/lab';
import { nearestProject } from '../../jupyter/project';
import { ComputationError } from '../../support/errors';
import type { Command } from '../command';

const HOW_TO_GET_JUPYTER = `Jupyter was not found. Install it in one of these ways, then run "dsge-kit lab" again:
  pip install jupyterlab
  conda install -c conda-forge jupyterlab
  sudo apt install jupyter-notebook
Or open a notebook in VS Code with its Jupyter extension, and choose the kernel "${KERNEL.display_name}".`;

export const command: Command = {
  usage: '[--register-only] [--no-browser]',
  positionals: [0, 0],
  flags: {
    'register-only': { help: 'Register the kernel and stop, as for VS Code or nbgrader' },
    'no-browser': { help: "Print Jupyter's address instead of opening a browser" },
  },
  async run(args) {
    console.error(`Registered the kernel "${KERNEL.display_name}" in ${registerKernel()}`);
    if (args.has('register-only')) return;
    const jupyter = findJupyter();
    if (!jupyter) throw new ComputationError(HOW_TO_GET_JUPYTER);
    await openJupyter(jupyter, nearestProject() ?? process.cwd(), !args.has('no-browser'));
  },
};
