import { display } from '../../report/display';
import { type Figure, toFigure } from '../../report/figures/figure';
import type { PlotlyFigure } from '../../report/figures/plotly-figure';
import { plotlySpec } from '../../report/figures/spec';
import { checkOptions } from '../../support/checks';
import { type PlotServer, startPlotServer } from './nodeplotlib';

let running: Promise<PlotServer> | undefined;

/**
 * Adds a figure to the interactive view, a nodeplotlib page on this machine, and prints its address. The first call
 * opens it in the browser unless `open` is false. A headless run starts nothing. The server listens on 127.0.0.1 only,
 * and needs no network.
 * @example
 * await viewFigure(plot({ lines: { Output: [1, 0.9, 0.81] } }), { open: false });
 * await closeView();
 */
export async function viewFigure(
  figure: Figure | PlotlyFigure,
  options: { readonly open?: boolean } = {},
): Promise<void> {
  checkOptions(options, ['open']);
  if (process.env.DSGE_KIT_HEADLESS) return display({ 'text/plain': 'The interactive view needs Jupyter or VS Code.' });
  const spec = plotlySpec(toFigure(figure).drawing, { width: 9 }, { zoomable: true });
  const isFirst = running === undefined;
  const server = await (running ??= startPlotServer());
  server.add(spec);
  if (isFirst && (options.open ?? true)) server.openInBrowser();
  display({ 'text/plain': `Interactive view: ${server.url}` });
}

/**
 * Stops the interactive view, which otherwise lasts as long as the kernel or script.
 * @example await closeView();
 */
export async function closeView(): Promise<void> {
  const server = running;
  running = undefined;
  await (await server)?.close();
}
