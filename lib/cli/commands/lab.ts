import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { openInBrowser } from '../../browser/open';
import { siteNotebooks, writeSite } from '../../browser/site';
import { registerKernel } from '../../jupyter/kernelspec';
import { findJupyter, openJupyter } from '../../jupyter/lab';
import { KERNEL } from '../../jupyter/notebook';
import { nearestProject } from '../../jupyter/project';
import { packageRoot } from '../../node/files';
import type { Command } from '../command';

const HOW_TO_GET_JUPYTER = `To work on the notebook files themselves, install Jupyter in one of these ways, then run "dsge-kit lab" again:
  pip install jupyterlab
  conda install -c conda-forge jupyterlab
  sudo apt install jupyter-notebook
Or open a notebook in VS Code with its Jupyter extension, and choose the kernel "${KERNEL.display_name}".`;

/** The pages of the project's notebooks, or of the kit's own outside a project. */
function openPages(project: string | undefined, browser: boolean): void {
  const root = project ?? packageRoot;
  // A browser keeps a reader's edits by the page's address, so the folder is the same each time.
  const out = join(project ?? process.cwd(), 'dsge-kit-site');
  writeSite(siteNotebooks(root), root, out);
  const address = pathToFileURL(join(out, 'index.html')).href;
  console.log(`Jupyter was not found, so the notebooks are pages that run in your browser: ${address}`);
  console.error(`Your edits stay in the browser until you choose "Save notebook".\n${HOW_TO_GET_JUPYTER}`);
  if (browser) openInBrowser(address);
}

export const command: Command = {
  usage: '[--register-only] [--no-browser]',
  positionals: [0, 0],
  flags: {
    'register-only': { help: 'Register the kernel and stop, as for VS Code or nbgrader' },
    'no-browser': { help: 'Print the address instead of opening a browser' },
  },
  async run(args) {
    console.error(`Registered the kernel "${KERNEL.display_name}" in ${registerKernel()}`);
    if (args.has('register-only')) return;
    const jupyter = findJupyter();
    const browser = !args.has('no-browser');
    if (jupyter) await openJupyter(jupyter, nearestProject() ?? process.cwd(), browser);
    else openPages(nearestProject(), browser);
  },
};
