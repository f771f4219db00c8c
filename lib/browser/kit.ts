// What `import 'dsge-kit'` gives a bundler for the browser: the names of lib/index.ts, with no need of Node.
import { InputError } from '../support/errors';
import { useHost } from '../support/host';
import { loadDanfo } from './packages/danfo';

export * from '../portable';

function needsNode(name: string, instead: string): () => never {
  return () => {
    throw new InputError(`${name} needs Node. In a browser, ${instead}.`);
  };
}

const DRAW_IT = 'pass figure.toPlotly() to Plotly';

export const exportFigure: () => never = needsNode('exportFigure', DRAW_IT);
export const exportModel: () => never = needsNode('exportModel', 'use model.toMarkdown()');
export const exportTable: () => never = needsNode('exportTable', 'use frame.toCSV()');
export const viewFigure: () => never = needsNode('viewFigure', DRAW_IT);
export async function closeView(): Promise<void> {}

useHost({ loadDanfo, usData: () => require('../../data/us-quarterly.csv') });
