import { shareVariable } from './variables';

/** The run of one cell, with all that it has left waiting. */
export interface Task {
  stopped: boolean;
}

interface Suspension {
  readonly task: Task;
  /** Returns the awaited value, or throws its error. */
  outcome(): unknown;
}

const forever = (): Promise<never> => new Promise(() => {});

/** What compiled code calls. compiler/script.ts writes `await x` as `resume(await suspend(x))`. */
export class Hooks {
  /** The task whose code is running, or ran last. */
  task: Task = { stopped: false };
  /** The line of the cell's top-level statement that is under way. */
  statement?: number;
  /** Passes a `let` or `var` on to later cells. */
  readonly share: typeof shareVariable = shareVariable;

  /** Settles when `awaited` does, unless the task is stopped by then. It then never does, so no `catch` can go on. */
  suspend(awaited: unknown): Promise<Suspension> {
    const { task } = this;
    const unlessStopped = (outcome: () => unknown): Suspension | Promise<never> =>
      task.stopped ? forever() : { task, outcome };
    return Promise.resolve(awaited).then(
      (value) => unlessStopped(() => value),
      (error: unknown) =>
        unlessStopped(() => {
          throw error;
        }),
    );
  }

  resume({ task, outcome }: Suspension): unknown {
    this.task = task;
    return outcome();
  }

  /** The same for the items of `for await`. */
  async *iterate(items: AsyncIterable<unknown> | Iterable<unknown>): AsyncGenerator {
    const { task } = this;
    for await (const item of items) {
      if (task.stopped) await forever();
      this.task = task;
      yield item;
    }
    if (task.stopped) await forever();
    this.task = task;
  }

  /** Stands for `Object.defineProperty` where a cell passes an import on to later cells. */
  define(variables: Record<string, unknown>, name: string, property: PropertyDescriptor): void {
    if (name !== '__esModule') variables[name] = property.get ? property.get() : property.value;
  }
}
