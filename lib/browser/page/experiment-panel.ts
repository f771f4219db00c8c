import { type Description, drawnRuns, type Experiment, type Settings } from '../protocol';
import { button, chooser, element } from './dom';
import { notify } from './notice';
import { Slider } from './sliders';

const MOST_PANELS = 12;
const ALL_RUNS = 'All, laid over each other';
const AS_IN_FILE = 'as in the file';

/** The reader's settings for a model, with what its file said when they were made. */
export interface Setup {
  readonly settings: Settings;
  readonly own: Pick<Description, 'parameters' | 'runs'>;
}

/** The settings that still apply to a model whose text may have changed. A value that was edited there holds. */
function carriedOver({ settings, own }: Setup, { parameters, runs, shocks, variables }: Description): Settings {
  const valueIn = (list: typeof parameters, name: string): unknown => list.find((one) => one.name === name)?.value;
  const changes = Object.entries(settings.changes).filter(
    ([name]) => valueIn(parameters, name) === valueIn(own.parameters, name),
  );
  const kept = (key: 'order' | 'periods'): number | undefined =>
    runs.every((run, at) => run[key] === (own.runs[at] ?? run)[key]) ? settings[key] : undefined;
  const drawn = settings.variables?.filter((name) => variables.includes(name));
  return {
    changes: Object.fromEntries(changes),
    order: kept('order'),
    periods: kept('periods'),
    run: runs.length === own.runs.length ? settings.run : undefined,
    shock: shocks.find((shock) => shock === settings.shock),
    variables: drawn?.length ? drawn : undefined,
  };
}

/** The controls with which the reader sets up an experiment on one model. */
export class ExperimentPanel {
  /** The command, the shock, the order, the horizon and the variables. */
  readonly controls: HTMLElement = element('div', { class: 'settings' });
  readonly parameters: HTMLElement;
  private settings: Settings;
  private readonly choosers = element('div', { class: 'choosers' });
  private readonly sliders: ReadonlyMap<string, Slider>;

  constructor(
    private readonly description: Description,
    earlier: Setup | undefined,
    private readonly onChange: (isSliding: boolean) => void,
  ) {
    const { variables, parameters, runs } = description;
    this.settings = earlier ? carriedOver(earlier, description) : { changes: {} };
    const commands = [ALL_RUNS, ...runs.map(({ label }) => label)];
    const choose = (label: string): void => {
      this.change({ run: label === ALL_RUNS ? undefined : commands.indexOf(label) - 1 });
      this.showChoosers();
    };
    if (runs.length > 1)
      this.controls.append(chooser('Command', commands, commands[(this.settings.run ?? -1) + 1], choose));
    const toggles = variables.map((name) => this.toggle(name));
    this.controls.append(
      this.choosers,
      element('div', { class: 'variables', role: 'group', 'aria-label': 'Variables' }, ...toggles),
    );
    this.showChoosers();
    this.sliders = new Map(
      parameters.map((parameter) => {
        const move = (value: number): void =>
          this.change({ changes: { ...this.settings.changes, [parameter.name]: value } }, true);
        const slider = new Slider(parameter, move);
        if (Object.hasOwn(this.settings.changes, parameter.name)) slider.show(this.settings.changes[parameter.name]);
        return [parameter.name, slider];
      }),
    );
    this.parameters = element(
      'div',
      { class: 'parameters' },
      element(
        'p',
        {},
        element('b', {}, 'Parameters'),
        button('Reset', () => this.reset()),
      ),
      ...[...this.sliders.values()].map((slider) => slider.element),
    );
  }

  get setup(): Setup {
    const { parameters, runs } = this.description;
    return { settings: this.settings, own: { parameters, runs } };
  }

  /** The settings, with the file's own shock and variables where the reader has chosen none. */
  get experiment(): Omit<Experiment, 'source'> {
    const { runs, firstVariables } = this.description;
    const { run, shock = drawnRuns(runs, run)[0].shock, variables = firstVariables } = this.settings;
    return { ...this.settings, shock, variables };
  }

  get drawsPath(): boolean {
    return drawnRuns(this.description.runs, this.settings.run)[0].isPath;
  }

  private showChoosers(): void {
    const { shocks, runs } = this.description;
    const numbers = (label: string, key: 'order' | 'periods', usual: readonly number[]): HTMLElement => {
      const own = [...new Set(drawnRuns(runs, this.settings.run).map((run) => run[key]))];
      const values = new Set([...usual, ...own, this.settings[key] ?? own[0]]);
      const choices = [...(own.length > 1 ? [AS_IN_FILE] : []), ...[...values].sort((a, b) => a - b).map(String)];
      const chosen = String(this.settings[key] ?? (own.length > 1 ? AS_IN_FILE : own[0]));
      return chooser(label, choices, chosen, (choice) => this.change({ [key]: Number(choice) || undefined }));
    };
    const choosers = [
      ...(shocks.length > 1
        ? [chooser('Shock', shocks, this.experiment.shock, (shock) => this.change({ shock }))]
        : []),
      numbers('Order', 'order', [1, 2, 3]),
      numbers('Periods', 'periods', [10, 20, 40, 100, 200]),
    ];
    this.choosers.replaceChildren(...(this.drawsPath ? [] : choosers));
  }

  /** Shows the values of the parameters that the reader has not moved, which may follow from those that were. */
  follow(values: Readonly<Record<string, number>>): void {
    for (const [name, slider] of this.sliders)
      if (!Object.hasOwn(this.settings.changes, name)) slider.show(values[name]);
  }

  private change(part: Partial<Settings>, isSliding = false): void {
    this.settings = { ...this.settings, ...part };
    this.onChange(isSliding);
  }

  private reset(): void {
    for (const { name, value } of this.description.parameters) this.sliders.get(name)?.show(value);
    this.change({ changes: {} });
  }

  private toggle(name: string): HTMLElement {
    const box = element('input', { type: 'checkbox' });
    box.checked = this.experiment.variables.includes(name);
    box.addEventListener('change', () => {
      const isChosen = (other: string): boolean =>
        other === name ? box.checked : this.experiment.variables.includes(other);
      const variables = this.description.variables.filter(isChosen);
      if (variables.length <= MOST_PANELS) return this.change({ variables });
      box.checked = false;
      notify(`The figure has room for ${MOST_PANELS} variables. Take one out first.`);
    });
    return element('label', {}, box, name);
  }
}
