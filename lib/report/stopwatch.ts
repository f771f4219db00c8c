import { type DataFrame, tabulate } from './frames';
import { show } from './show';

/**
 * Collects run times, to be shown in one table.
 * @example const clock = new Stopwatch();
 * const linear = clock.time('Linear', () => perturb(growth, { order: 1 }));
 * clock.show({ published: { Linear: 'a fraction of a second' } });
 */
export class Stopwatch {
  private readonly seconds = new Map<string, number>();

  /** Runs `task`, notes how long it took, and returns its value. A promise is timed until it is fulfilled. */
  time<Value>(name: string, task: () => Value): Value {
    const start = performance.now();
    const stop = <Result>(result: Result): Result => {
      this.seconds.set(name, (performance.now() - start) / 1000);
      return result;
    };
    const value = task();
    return value instanceof Promise ? (value.then(stop) as Value) : stop(value);
  }

  /** The times so far, in the column `Seconds`. Show anything made from them with `{ timing: true }`. */
  frame(): DataFrame {
    return tabulate(this.seconds, (seconds) => ({ Seconds: seconds }));
  }

  /** Shows the times, beside those that a paper reports if given. */
  show(options: { readonly title?: string; readonly published?: Readonly<Record<string, string>> } = {}): void {
    const { title = 'Run times', published } = options;
    const reported = new Map(Object.entries(published ?? {}));
    const frame = tabulate(this.seconds, (seconds, name) =>
      published ? { 'Ours (seconds)': seconds, 'The paper': reported.get(name) ?? '' } : { Seconds: seconds },
    );
    show(frame, { title, digits: 2, timing: true });
  }
}
