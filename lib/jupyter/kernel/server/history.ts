import type { Content } from '../../wire';

/** The kernel keeps no history from earlier runs, so there is one session. A request may also call it 0. */
const SESSION = 1;

interface Entry {
  readonly count: number;
  readonly code: string;
  output: string | null;
}

/** Whether `text` fits a pattern in which `*` stands for any run of characters and `?` for any one. */
function fitsGlob(text: string, pattern: string): boolean {
  const parts = pattern.split('*').map((part) => part.replace(/[\\^$.+()[\]{}|]/g, '\\$&').replaceAll('?', '.'));
  let position = 0;
  // Each part takes its earliest place, so nothing is tried twice.
  return parts.every((part, index) => {
    const search = new RegExp(`${part}${index === parts.length - 1 ? '$' : ''}`, index === 0 ? 'ysu' : 'gsu');
    search.lastIndex = position;
    const found = search.test(text);
    position = search.lastIndex;
    return found;
  });
}

/** The cells that have been run, which a console asks for. */
export class History {
  private readonly entries: Entry[] = [];

  /** The execution count of the latest cell. */
  get count(): number {
    return this.entries.length;
  }

  get sources(): string[] {
    return this.entries.map(({ code }) => code);
  }

  add(code: string): Entry {
    const entry = { count: this.count + 1, code, output: null };
    this.entries.push(entry);
    return entry;
  }

  /** The content of a `history_reply`. */
  answer(request: Content): Content {
    const rows = this.select(request).map(({ count, code, output }) => {
      return [SESSION, count, request.output ? [code, output] : code];
    });
    return { history: rows };
  }

  private select({ hist_access_type: kind, session, start, stop, n, pattern, unique }: Content): Entry[] {
    if (kind === 'range') {
      if (![0, SESSION].includes(Number(session ?? 0))) return [];
      return this.entries.filter(({ count }) => count >= Number(start ?? 0) && count < Number(stop ?? Infinity));
    }
    const found = this.entries.filter(({ code }) => kind !== 'search' || fitsGlob(code, String(pattern ?? '*')));
    const latest = new Map(found.map((entry) => [entry.code, entry]));
    const kept = unique ? found.filter((entry) => latest.get(entry.code) === entry) : found;
    return typeof n === 'number' ? kept.slice(Math.max(0, kept.length - n)) : kept;
  }
}
