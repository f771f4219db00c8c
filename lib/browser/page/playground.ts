import { markdownHtml } from '../../export/html/markdown';
import type { Output } from '../../jupyter/notebook';
import { messageOf } from '../../support/errors';
import { tagsOf } from '../cell-html';
import { CURVES_TABLE, type Experiment, type ModelSource } from '../protocol';
import { AccuracySection } from './accuracy';
import { Bar } from './bar';
import { button, element, find } from './dom';
import { ExperimentPanel } from './experiment-panel';
import { FigureView } from './figures';
import { ModelPicker } from './model-picker';
import { OutputArea } from './outputs';
import { Session, Stopped } from './session';

const FIGURE_INCHES = 10.5;
/** Tables that take longer than this would hold up a slider, so they wait until it has been at rest for a moment. */
const QUICK_TABLES_MS = 20;
const REST_MS = 200;

/** What has to be computed, in order. The first that is due goes first, so that the figure never waits for a table. */
const TASKS = ['describe', 'respond', 'summarize'] as const;
type Task = (typeof TASKS)[number];

function printed(outputs: readonly Output[]): string {
  return outputs.map((output) => (output.output_type === 'stream' ? output.text : '')).join('');
}

/** The page on which a model is solved again whenever the reader changes it. */
export class Playground {
  private readonly session = new Session();
  private readonly stop = button('Stop', () => this.halt(), { disabled: '' });
  private readonly again = button('Solve again', () => this.schedule(this.panel ? 'respond' : 'describe'), {
    hidden: '',
  });
  private readonly bar = new Bar(
    [this.again, this.stop],
    [button('Earlier versions', () => this.picker.versions.showList())],
  );
  private readonly accuracy = new AccuracySection(
    () => this.experiment,
    (word) => this.say(word),
  );
  private readonly places = {
    problem: element('pre', { class: 'error', role: 'alert', hidden: '' }),
    warnings: element('pre', { class: 'warning', hidden: '' }),
    results: element('div'),
    heading: element('h2'),
    settings: element('div'),
    parameters: element('aside', { 'aria-label': 'Parameters' }),
    figure: element('figure', { class: 'plot' }),
    note: element('p', { class: 'table-notes' }),
    curves: element('div', { class: 'outputs' }),
    tablesHeading: element('h2'),
    tables: element('div', { class: 'outputs summary' }),
    equations: element('div', { class: 'equations' }),
  };
  private readonly tables = new OutputArea(this.places.tables);
  private readonly curves = new OutputArea(this.places.curves);
  private readonly picker: ModelPicker;
  private panel?: ExperimentPanel;
  /** The model that the panel belongs to. The reader may have typed on since. */
  private source?: ModelSource;
  private figure?: FigureView;
  private readonly due = new Set<Task>();
  private isWorking = false;
  private isSliding = false;
  private tablesTookMs = 0;
  /** Cuts short the wait for a slider to rest. */
  private wake?: () => void;

  constructor(economies: readonly string[]) {
    this.picker = new ModelPicker(economies, {
      changedText: () => this.changedText(),
      onSource: () => {
        this.halt();
        this.accuracy.clear();
        this.panel = undefined;
        this.schedule('describe');
      },
    });
    this.layOut();
    this.picker.load();
  }

  private layOut(): void {
    const { problem, warnings, results, heading, settings, parameters, figure, note, tables, equations } = this.places;
    const numbers = element(
      'details',
      { class: 'curves' },
      element('summary', {}, 'These curves as a table'),
      this.places.curves,
    );
    results.append(
      element('section', {}, heading, settings, figure, note, numbers),
      element('section', {}, this.places.tablesHeading, tables),
      element('section', {}, element('h2', {}, 'Equations'), equations),
      this.accuracy.element,
    );
    const top = element('header', {}, element('h1', {}, 'Playground'), ...this.picker.controls);
    const body = element('div', {}, this.picker.file, problem, warnings, results);
    find('main').append(element('div', { class: 'playground' }, top, body, parameters));
  }

  private get experiment(): Experiment | undefined {
    return this.panel && this.source && { ...this.panel.experiment, source: this.source };
  }

  private async changedText(): Promise<string | undefined> {
    const { experiment, picker } = this;
    if (!experiment) return undefined;
    const { changes, order, periods } = experiment;
    if (Object.keys(changes).length === 0 && !order && !periods) return undefined;
    const session = new Session();
    return session.ask('textOf', { ...experiment, source: picker.source }).finally(() => session.stop());
  }

  private halt(): void {
    this.due.clear();
    if (this.isWorking) this.session.stop();
    this.accuracy.session.stop();
  }

  private say(word: 'Running' | 'Finished' | 'Stopped'): void {
    const isBusy = this.isWorking || this.accuracy.isRunning;
    this.bar.say(isBusy ? 'Running' : word);
    this.stop.disabled = !isBusy;
  }

  /** Makes a task due. Each that succeeds makes the next one due. */
  private schedule(task: Task): void {
    this.due.add(task);
    this.wake?.();
    if (!this.isWorking) void this.work();
  }

  private async work(): Promise<void> {
    this.isWorking = true;
    this.say('Running');
    let failure: unknown;
    while (this.due.size > 0) {
      const task = TASKS.find((candidate) => this.due.has(candidate)) as Task;
      // It will make the later ones due again, if it succeeds.
      this.due.clear();
      failure = await this[task]().catch((error: unknown) => error);
      this.showProblem(failure);
    }
    this.isWorking = false;
    this.say(failure ? 'Stopped' : 'Finished');
  }

  /** Says what is wrong, and greys what was drawn before it. */
  private showProblem(error: unknown): void {
    const message = error instanceof Stopped ? 'The computation was stopped.' : error ? messageOf(error) : '';
    Object.assign(this.places.problem, { textContent: message, hidden: !error });
    this.places.results.classList.toggle('stale', Boolean(error));
    this.again.hidden = !(error instanceof Stopped);
  }

  /** Collects what the worker shows until the next request. */
  private collect(): Output[] {
    const outputs: Output[] = [];
    this.session.onReport = (report) => {
      if (report.kind === 'output') outputs.push(report.output);
      if (report.kind === 'progress') this.bar.say('Running', report.text);
    };
    return outputs;
  }

  private async describe(): Promise<void> {
    const { picker, places } = this;
    const { source } = picker;
    const outputs = this.collect();
    const description = await this.session.ask('describe', source).catch((error: Error) => {
      places.parameters.replaceChildren();
      places.warnings.hidden = true;
      if (!(error instanceof Stopped)) picker.showFault(error.message);
      throw error;
    });
    if (this.due.has('describe')) return;
    if ('economy' in picker.source) picker.showText(description.text);
    Object.assign(places.warnings, { textContent: printed(outputs), hidden: outputs.length === 0 });
    places.equations.innerHTML = markdownHtml(description.equations);
    // What is there belongs to another model, and would stay if this one had no solution.
    places.figure.hidden = true;
    places.note.textContent = '';
    this.showTables([]);
    const panel = new ExperimentPanel(description, picker.setup, (isSliding) => {
      if (this.panel !== panel) return;
      this.isSliding = isSliding;
      this.accuracy.outdate();
      picker.keepSetup(panel.setup);
      this.schedule('respond');
    });
    this.panel = panel;
    this.source = source;
    this.isSliding = false;
    places.settings.replaceChildren(panel.controls);
    places.parameters.replaceChildren(panel.parameters);
    this.due.add('respond');
  }

  private async respond(): Promise<void> {
    const { panel, places, isSliding, experiment } = this;
    if (!panel || !experiment) return;
    places.heading.textContent = panel.drawsPath ? 'Path' : 'Impulse responses';
    const outputs = this.collect();
    const { parameters, drawing, note } = await this.session.ask('respond', experiment).catch((error: Error) => {
      // The tables that are there would say that all is well.
      if (!(error instanceof Stopped)) this.showTables(outputs, 'diagnosis');
      throw error;
    });
    const canMove = isSliding && !places.figure.hidden;
    places.figure.hidden = !drawing;
    places.note.textContent = `${note} ${printed(outputs)}`;
    panel.follow(parameters);
    this.due.add('summarize');
    if (!drawing) return;
    this.figure ??= new FigureView(places.figure, drawing, { name: 'responses', widest: FIGURE_INCHES });
    await (canMove ? this.figure.move(drawing) : this.figure.draw(drawing));
  }

  private async summarize(): Promise<void> {
    if (this.isSliding && this.tablesTookMs > QUICK_TABLES_MS) {
      await new Promise<void>((resolve) => setTimeout((this.wake = resolve), REST_MS));
    }
    const { experiment } = this;
    if (!experiment || this.due.size > 0) return;
    const start = performance.now();
    const outputs = this.collect();
    await this.session.ask('summarize', experiment);
    this.showTables(outputs);
    this.tablesTookMs = performance.now() - start;
  }

  private showTables(outputs: readonly Output[], kind: 'summary' | 'diagnosis' = 'summary'): void {
    const { curves, tables, places } = this;
    places.tablesHeading.textContent = kind === 'summary' ? 'Steady state and moments' : 'Stability';
    places.tablesHeading.hidden = outputs.length === 0;
    places.tables.classList.toggle('diagnosis', kind === 'diagnosis');
    for (const area of [curves, tables]) area.clear();
    for (const output of outputs)
      (tagsOf(output).name === CURVES_TABLE ? curves : tables).receive({ kind: 'output', output });
    for (const area of [curves, tables]) area.flush();
  }
}
