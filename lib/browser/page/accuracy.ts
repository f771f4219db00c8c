import { messageOf } from '../../support/errors';
import type { Experiment } from '../protocol';
import { button, element } from './dom';
import { OutputArea } from './outputs';
import { Session, Stopped } from './session';

const INTRODUCTION =
  'Solve the model by perturbation and by global methods, and compare their Euler errors, moments and run times. ' +
  'This can take from seconds to minutes.';

/** The playground's comparison of the methods. It has a worker of its own, so that the sliders stay live. */
export class AccuracySection {
  readonly element: HTMLElement;
  readonly session = new Session();
  private readonly area: OutputArea;
  private readonly progress = element('p', { class: 'progress' });
  private readonly start = button('Compare accuracy', () => this.compare(), { class: 'primary' });

  constructor(
    private readonly experiment: () => Experiment | undefined,
    private readonly onStatus: (word: 'Running' | 'Finished' | 'Stopped') => void,
  ) {
    const outputs = element('div', { class: 'outputs' });
    const heading = element('h2', {}, 'Accuracy');
    this.element = element(
      'section',
      { class: 'accuracy' },
      heading,
      element('p', {}, INTRODUCTION),
      this.start,
      this.progress,
      outputs,
    );
    this.area = new OutputArea(outputs);
    this.session.onReport = (report) => {
      if (report.kind === 'progress') this.progress.textContent = report.text;
      else this.area.receive(report);
    };
  }

  get isRunning(): boolean {
    return this.start.disabled;
  }

  /** The parameters have moved since the comparison began. */
  outdate(): void {
    this.element.classList.toggle('outdated', this.isRunning || this.area.outputs.length > 0);
  }

  clear(): void {
    this.session.stop();
    this.area.clear();
    this.progress.textContent = '';
    this.element.classList.remove('outdated');
  }

  private async compare(): Promise<void> {
    const experiment = this.experiment();
    if (!experiment) return;
    this.clear();
    this.start.disabled = true;
    this.onStatus('Running');
    const failure = await this.session.ask('compare', experiment).catch((error: Error) => error);
    this.area.flush();
    this.start.disabled = false;
    this.progress.textContent = failure && !(failure instanceof Stopped) ? messageOf(failure) : '';
    this.onStatus(failure ? 'Stopped' : 'Finished');
  }
}
