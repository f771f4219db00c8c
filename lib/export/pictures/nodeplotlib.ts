// All that the kit relies on inside nodeplotlib: the parts of its server, and two of the files that it serves.
import { readFileSync } from 'node:fs';
import type { IncomingMessage, RequestListener, Server } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { packageFile } from '../../node/packages';
import type { PlotlySpec } from '../../report/figures/spec';
import { plotlyFile } from './plotly';

const HOST = '127.0.0.1';

/** One figure a row, at its own width; and no icons, whose font is on the web. */
const STYLE = 'mat-card { grid-column: 1 / -1; width: fit-content; } .material-icons { display: none !important; }';

/** As much of a NestJS application as is used here. */
interface Application {
  get<Service>(token: unknown): Service;
  getHttpServer(): Server;
  init(): Promise<unknown>;
  listen(port: number, host: string): Promise<unknown>;
  close(): Promise<void>;
}

interface Plots {
  addPlot(plot: object): void;
}

/** A running nodeplotlib page. */
export interface PlotServer {
  readonly url: string;
  add(spec: PlotlySpec): void;
  openInBrowser(): void;
  close(): Promise<void>;
}

/** `require` from within nodeplotlib. Its own `plot()` listens on every interface, so its parts are assembled here. */
const nodeplotlib = (): NodeJS.Require => createRequire(packageFile('nodeplotlib/src/index.js'));

/** nodeplotlib's page with the kit's own plotly.js, and without web fonts. */
function offlineFiles(): Map<string, readonly [type: string, content: string]> {
  const webFile = (name: string): string => readFileSync(nodeplotlib().resolve(`./lib/server/web/${name}`), 'utf8');
  const page = webFile('index.html')
    .replace(/https:\/\/cdn\.plot\.ly\/[^"]+/, 'plotly.js')
    .replace(/<link rel="preconnect"[^>]*>|@font-face\s*\{[^}]*\}/g, '')
    .replace('</head>', `<style>${STYLE}</style></head>`);
  // The page redraws a plot before its element exists, and the error delays the first drawing.
  const script = webFile('main.js').replace('t.plotData&&Plotly', 't.plotData&&this.plotContainer&&Plotly');
  return new Map([
    ['/main.js', ['text/javascript', script]],
    ['/', ['text/html', page]],
    ['/index.html', ['text/html', page]],
    ['/plotly.js', ['text/javascript', readFileSync(plotlyFile(), 'utf8')]],
  ]);
}

/** A page of another site can reach a loopback port under its own host name, so the name is checked. */
function isLocal({ headers }: IncomingMessage): boolean {
  return /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? '');
}

function serveOffline(server: Server): void {
  const files = offlineFiles();
  const listeners = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (request, response) => {
    const file = files.get(request.url?.split('?')[0] ?? '');
    if (!isLocal(request)) response.writeHead(403).end();
    else if (file) response.writeHead(200, { 'Content-Type': `${file[0]}; charset=utf-8` }).end(file[1]);
    else for (const listener of listeners) listener.call(server, request, response);
  });
}

/** Starts nodeplotlib's page on a free loopback port. */
export async function startPlotServer(): Promise<PlotServer> {
  const load = nodeplotlib();
  const { ServerModule } = load('./lib/server/server.module');
  const { PlotsGateway } = load('./lib/server/plots/plots.gateway');
  const options = { logger: false, abortOnError: false };
  const application: Application = await load('@nestjs/core').NestFactory.create(ServerModule, options);
  const plots = application.get<Plots>(load('./lib/server/plots/plots.service').PlotsService);
  // As it stands, the gateway logs each visit into the notebook, and sends a second tab no figures.
  Object.defineProperties(application.get(PlotsGateway), {
    handleConnection: { value: () => undefined },
    handleDisconnect: { value: () => undefined },
    plotDataStream$: { get: () => new PlotsGateway(undefined, plots).plotDataStream$ },
  });
  await application.init();
  serveOffline(application.getHttpServer());
  await application.listen(0, HOST);
  const { port } = application.getHttpServer().address() as AddressInfo;
  const url = `http://${HOST}:${port}/`;
  const { of } = load('rxjs');
  return {
    url,
    add: ({ data, layout }) =>
      plots.addPlot({ data: of(data), layout: of(layout), config: { displaylogo: false, showSendToCloud: false } }),
    openInBrowser: () => load('./lib/utils/open-window').openWindow(url),
    close() {
      const closed = application.close();
      application.getHttpServer().closeAllConnections();
      return closed;
    },
  };
}
