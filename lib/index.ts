// The public API. Whatever is exported here keeps working in every later release, so add to it deliberately.
import './node-host';

// Models, solvers, analysis, frames and figures
export * from './portable';

// Files, and the interactive view
export { exportFigure, exportModel, exportTable } from './export/files';
export type { ModelExportOptions } from './export/table-files';
export { closeView, viewFigure } from './export/pictures/view';
