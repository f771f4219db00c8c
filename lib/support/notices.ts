import { countOf } from './text';

/** Where warnings and progress go. The default is standard error. */
export interface NoticeSink {
  warn(message: string): void;
  progress(message: string): void;
}

const PROGRESS_INTERVAL_MS = 1000;
const MOST_ALIKE = 5;

let sink: NoticeSink = {
  warn: (message) => console.error(`Warning: ${message}`),
  progress: (message) => console.error(message),
};

/** How many warnings of each kind have been given since the program last paused, and the latest of them. */
let given = new Map<string, { count: number; last: string }>();

function sumUpRepeats(): void {
  const repeated = [...given.values()].filter(({ count }) => count > MOST_ALIKE);
  given = new Map();
  for (const { count, last } of repeated)
    sink.warn(`${countOf(count - MOST_ALIKE, 'more warning')} of the same kind. The last: ${last}`);
}

/** Sends warnings, progress or both somewhere else. Returns a function that undoes it. */
export function redirectNotices(to: Partial<NoticeSink>): () => void {
  const previous = { sink, given };
  sink = { ...sink, ...to };
  given = new Map();
  return () => {
    sumUpRepeats();
    ({ sink, given } = previous);
  };
}

/** Runs a step whose warnings would mean nothing to the user, such as the making of a first guess. */
export function withoutWarnings<Result>(step: () => Result): Result {
  const restore = redirectNotices({ warn: () => undefined });
  try {
    return step();
  } finally {
    restore();
  }
}

/**
 * Runs a step whose warnings you expect, and returns them with its result in place of printing them.
 * @example const { result, warnings } = collectWarnings(() => project(growth).at({ 'k(-1)': 60 }));
 */
export function collectWarnings<Result>(step: () => Result): { result: Result; warnings: string[] } {
  const warnings: string[] = [];
  const restore = redirectNotices({ warn: (message) => warnings.push(message) });
  try {
    return { result: step(), warnings };
  } finally {
    restore();
  }
}

/** Runs steps that may each give the same warning, and gives it once. */
export function withEachWarningOnce<Result>(steps: () => Result): Result {
  const outer = sink;
  const seen = new Set<string>();
  const restore = redirectNotices({
    warn(message) {
      if (!seen.has(message)) outer.warn(message);
      seen.add(message);
    },
  });
  try {
    return steps();
  } finally {
    restore();
  }
}

/**
 * Tells the user something that they should know about a result. Of warnings that differ only in their numbers, as
 * those from a loop do, the first few are shown. The rest are summed up when the program next pauses.
 */
export function warn(message: string): void {
  const kind = message.replace(/-?\d+(\.\d+)?(e[+-]?\d+)?/g, '#');
  const count = (given.get(kind)?.count ?? 0) + 1;
  if (given.size === 0) void Promise.resolve().then(sumUpRepeats);
  given.set(kind, { count, last: message });
  if (count <= MOST_ALIKE) sink.warn(message);
}

/**
 * A reporter for one long task. It speaks at most once a second, so a quick task stays silent.
 * @example const report = startProgress('Value iteration'); report(`sweep ${sweep}`);
 */
export function startProgress(task: string): (detail: string) => void {
  let last = performance.now();
  return (detail) => {
    const now = performance.now();
    if (now - last < PROGRESS_INTERVAL_MS) return;
    last = now;
    sink.progress(`${task}: ${detail}`);
  };
}
