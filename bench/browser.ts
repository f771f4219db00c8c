// Drives the site's pages in a real browser, from disk and offline, for the benchmarks and the tests.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { type Browser, launch, type Page } from 'puppeteer-core';
import { type Notebook, parseNotebook } from '../lib/jupyter/notebook';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const OTHER_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];
const STEP_MS = 120_000;
const RUN_MS = 3_600_000;

/** Chromium or Chrome, if one is installed. CHROME_PATH names another. */
export function findBrowser(): string | undefined {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => PROGRAMS.map((name) => join(folder, name)));
  return process.env.CHROME_PATH || [...onPath, ...OTHER_PLACES].find((file) => existsSync(file));
}

export const NO_BROWSER = 'no Chromium or Chrome was found (CHROME_PATH can name one)';

export function startBrowser(): Promise<Browser> {
  // Chromium does not start as root with its sandbox, and containers commonly have no other user.
  const args = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return launch({ executablePath: findBrowser(), args, timeout: STEP_MS, protocolTimeout: RUN_MS });
}

/** One page, as a reader with a fresh profile and no network has it. */
export class Reader {
  private constructor(
    readonly page: Page,
    private readonly downloads: string,
    /** The page's uncaught errors, and whatever it has tried to fetch. */
    readonly problems: string[] = [],
  ) {
    page.on('pageerror', (error) => this.problems.push(String(error)));
    page.on('request', (request) => /^(file|blob|data):/.test(request.url()) || this.problems.push(request.url()));
  }

  static async open(browser: Browser, file: string): Promise<Reader> {
    const downloadPath = mkdtempSync(join(tmpdir(), 'dsge-kit-downloads-'));
    const context = await browser.createBrowserContext({ downloadBehavior: { policy: 'allow', downloadPath } });
    const reader = new Reader(await context.newPage(), downloadPath);
    reader.page.setDefaultTimeout(STEP_MS);
    await reader.page.setViewport({ width: 1300, height: 900 });
    await reader.page.setOfflineMode(true);
    await reader.page.goto(pathToFileURL(file).href);
    return reader;
  }

  /** An empty tab with the same profile. */
  async inNewTab(): Promise<Reader> {
    const tab = new Reader(await this.page.browserContext().newPage(), this.downloads, this.problems);
    tab.page.setDefaultTimeout(STEP_MS);
    return tab;
  }

  /** Presses the first button with this text. */
  async press(label: string, within = 'body'): Promise<void> {
    const found = await this.page.$$eval(
      `${within} button`,
      (buttons, text) => {
        const match = buttons.find(({ textContent }) => textContent === text) as HTMLElement | undefined;
        match?.click();
        return match !== undefined;
      },
      label,
    );
    if (!found) throw new Error(`The page has no button "${label}".`);
  }

  /** Waits for the run to end, and returns the page's status. */
  async ending(): Promise<string> {
    const status = await this.page.waitForFunction(
      () => /^(Finished|Stopped)$/.exec(document.querySelector('[role="status"]')?.textContent ?? '')?.[0],
      { polling: 50, timeout: RUN_MS },
    );
    return String(await status.jsonValue());
  }

  async runAll(): Promise<string> {
    await this.press('Run all');
    return this.ending();
  }

  /** Presses a button, and returns the file that it downloads. */
  async download(label: string, within?: string): Promise<{ name: string; content: Buffer }> {
    await this.press(label, within);
    for (const start = Date.now(); Date.now() - start < STEP_MS; await sleep(50)) {
      const [name, ...others] = readdirSync(this.downloads);
      if (name === undefined || others.length > 0 || /^\.|\.crdownload$/.test(name)) continue;
      const content = readFileSync(join(this.downloads, name));
      rmSync(join(this.downloads, name));
      return { name, content };
    }
    throw new Error(`"${label}" downloaded nothing.`);
  }

  async savedNotebook(): Promise<Notebook> {
    const { name, content } = await this.download('Save notebook');
    return parseNotebook(content.toString(), name);
  }

  /** Moves a slider of the playground. Returns the milliseconds until the frame with the new curves is ready. */
  slide(parameter: string, value: number): Promise<number> {
    return this.page.$eval(
      `input[type="range"][aria-label="${parameter}"]`,
      async (slider, to) => {
        const start = performance.now();
        await new Promise((resolve) => {
          new MutationObserver((_, observer) => resolve(observer.disconnect())).observe(
            document.querySelector('.graph .js-line') as Element,
            { attributeFilter: ['d'] },
          );
          Object.assign(slider, { value: to }).dispatchEvent(new Event('input'));
        });
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        return performance.now() - start;
      },
      value,
    );
  }

  /** The heights of the first curve on the page. */
  firstCurve(): Promise<number[]> {
    return this.page.$eval('.js-plotly-plot', (graph) => (graph as unknown as { data: { y: number[] }[] }).data[0].y);
  }

  async close(): Promise<void> {
    await this.page.browserContext().close();
    rmSync(this.downloads, { recursive: true, force: true });
  }
}

/** The plain text of each output of each code cell, but for those that hold run times. */
export function plainTexts({ cells }: Notebook): string[][] {
  return cells.map(({ outputs = [] }) =>
    outputs.flatMap((output) => {
      if (output.output_type === 'stream') return output.text;
      if (output.output_type === 'error') return `${output.ename}: ${output.evalue}`;
      return (output.metadata['dsge-kit'] as { timing?: true })?.timing ? [] : String(output.data['text/plain']);
    }),
  );
}
