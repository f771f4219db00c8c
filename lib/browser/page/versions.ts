import { countOf } from '../../support/text';
import { button, element } from './dom';
import { Notice, notify, showDialog } from './notice';
import { Stored, storedKeys } from './storage';

/**
 * Why a version is kept: the reader has been typing for a while, has removed much text, or has replaced the whole work.
 * Each cause has room of its own, so that an evening of typing does not push out what Reset or a paste took away.
 */
const MOST_VERSIONS = { typing: 8, removal: 12, replacement: 10 };
type Cause = keyof typeof MOST_VERSIONS;

/** A tenth of what a browser lets a site store. */
const MOST_CHARACTERS = 500_000;
/** So many versions stay, however large they are. */
const FEWEST_VERSIONS = 3;
/** A version is kept this often while the reader types. */
const TYPING_MS = 5 * 60_000;
/** About what a short notebook needs. */
const PROBE_CHARACTERS = 10_000;

interface Version<Work> {
  readonly work: Work;
  readonly time: number;
  /** What came after it, as in "Before Reset". */
  readonly occasion: string;
  readonly cause: Cause;
}

interface History<Work> {
  readonly current: Work;
  /** The newest first. */
  readonly versions: readonly Version<Work>[];
  /** What made the current work, unless that was an edit. */
  readonly event?: string;
}

/** What a page tells the history about its kind of work. */
export interface WorkKind<Work> {
  /** The work as the page comes. */
  readonly blank: Work;
  /** The work, if a stored value is one and is whole. */
  parse(stored: unknown): Work | undefined;
  /** What an earlier release of the page has stored. */
  released(): unknown;
  /** A few words by which the reader can tell versions apart. */
  describe(work: Work): string;
  /** All that the reader may have typed in it. */
  textsOf(work: Work): string[];
  /** Puts on the page an earlier version, or what another tab has made. */
  show(work: Work, origin: 'history' | 'tab'): void;
}

const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

function pruned<Work>(versions: readonly Version<Work>[]): Version<Work>[] {
  const counts = { typing: 0, removal: 0, replacement: 0 };
  const kept = versions.filter(({ cause }) => ++counts[cause] <= MOST_VERSIONS[cause]);
  while (kept.length > FEWEST_VERSIONS && JSON.stringify(kept).length > MOST_CHARACTERS) {
    const oldest = (wanted: Cause): number => kept.findLastIndex(({ cause }, at) => cause === wanted && at > 0);
    kept.splice([oldest('typing'), oldest('removal')].find((at) => at > 0) ?? kept.length - 1, 1);
  }
  return kept;
}

/** The reader's work on a page and its earlier versions, which the browser keeps across reloads and tabs. */
export class Versions<Work> {
  private readonly stored: Stored<History<Work>>;
  private readonly warning = new Notice('grave');
  private history: History<Work>;
  /** Whether the latest work is in memory only. */
  private isAtRisk = false;
  private lastKept = -Infinity;

  constructor(
    name: string,
    private readonly kind: WorkKind<Work>,
  ) {
    this.stored = new Stored(`dsge-kit:versions:${name}`);
    this.history = this.read() ?? { current: kind.parse(kind.released()) ?? kind.blank, versions: [] };
    const probe = new Stored<string>('dsge-kit:probe');
    if (!probe.write(' '.repeat(PROBE_CHARACTERS))) this.warn();
    probe.write('');
    this.stored.onChangeElsewhere(() => this.follow());
    addEventListener('beforeunload', (event) => {
      if (this.isAtRisk) event.preventDefault();
    });
  }

  get current(): Work {
    return this.history.current;
  }

  /** The newest earlier version that passes a test. */
  find(test: (work: Work) => boolean): Work | undefined {
    return this.history.versions.find(({ work }) => test(work))?.work;
  }

  /** Takes an edit. Give the `occasion` of one that removes much, so that what it removes is kept. */
  edit(work: Work, occasion?: string): void {
    if (occasion) this.update(work, { occasion, cause: 'removal' });
    else if (Date.now() - this.lastKept < TYPING_MS) this.update(work);
    else this.update(work, { occasion: 'Before further edits', cause: 'typing' });
  }

  /** Puts other work in place of the present one, which is kept. `event` is as in "Reset" or "opening a.ipynb". */
  replace(work: Work, event: string): void {
    this.update(work, { occasion: `Before ${event}`, cause: 'replacement' }, event);
  }

  /** Goes back to an earlier version. That too can be undone. */
  restore(work: Work, notice = 'The earlier version is back.', back = 'Redo'): void {
    const before = this.current;
    this.replace(work, 'going back to another version');
    this.kind.show(work, 'history');
    notify(notice, [back, () => this.restore(before, 'That is undone.', back === 'Redo' ? 'Undo' : 'Redo')]);
  }

  /** Lets the reader choose a version to go back to. */
  showList(): void {
    const linesOf = (work: Work): string[] =>
      this.kind.textsOf(work).flatMap((text) => text.split('\n').map((line) => line.trim()));
    const present = new Set(linesOf(this.current));
    const rows = this.history.versions.map(({ work, time, occasion }) => {
      const when = new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
      const lost = linesOf(work).filter((line) => line !== '' && !present.has(line));
      const sample =
        lost.length > 0 &&
        element(
          'small',
          { class: 'sample' },
          `${countOf(lost.length, 'line')} not on the page now: `,
          element('code', {}, lost[0]),
        );
      const text = element('span', {}, occasion, element('small', {}, `${when} · ${this.kind.describe(work)}`), sample);
      const restorer = button('Restore', () => this.restore(work, undefined, 'Undo'));
      return element('li', {}, text, restorer);
    });
    const text =
      rows.length > 0
        ? 'If you restore one, what you have now is kept in this list too.'
        : 'There are none yet. One is kept every few minutes as you type, and before anything replaces your work.';
    showDialog('Earlier versions', [element('p', {}, text), element('ol', { class: 'versions' }, ...rows)]);
  }

  private read(): History<Work> | undefined {
    const stored = this.stored.read();
    if (!Array.isArray(stored?.versions)) return undefined;
    const versions = stored.versions.filter((version) => this.kind.parse(version?.work));
    return { ...stored, versions, current: this.kind.parse(stored.current) ?? versions[0]?.work ?? this.kind.blank };
  }

  private keep(work: Work, occasion: string, cause: Cause): void {
    this.lastKept = Date.now();
    if (isSame(work, this.kind.blank)) return;
    const { versions } = this.history;
    const twin = versions.find((version) => isSame(version.work, work));
    const others = versions.filter((other) => other !== twin);
    const outranks = twin && (cause === 'typing' || twin.cause === 'replacement') && cause !== 'replacement';
    const version = { ...(outranks ? twin : { work, occasion, cause }), time: Date.now() };
    this.history = { ...this.history, versions: pruned([version, ...others]) };
  }

  private update(work: Work, reason?: Pick<Version<Work>, 'occasion' | 'cause'>, event?: string): void {
    const before = this.current;
    const missed = this.stored.hasChangedElsewhere ? this.read() : undefined;
    if (missed) {
      this.history = missed;
      this.keep(missed.current, 'From another tab', 'replacement');
    }
    if (reason && !isSame(before, work)) this.keep(before, reason.occasion, reason.cause);
    this.history = { current: work, versions: this.history.versions, event };
    this.write();
  }

  /** The work and its versions are one value, so a full browser never takes the new work and drops what it replaced. */
  private write(): void {
    const { history, stored } = this;
    const isKept =
      stored.write(history) ||
      stored.write({ ...history, versions: history.versions.filter(({ cause }) => cause !== 'typing') });
    if (isKept) this.warning.close();
    else if (!this.isAtRisk) this.warn();
    this.isAtRisk = !isKept;
  }

  private warn(): void {
    const cause = storedKeys()?.length ? "This browser's storage is full" : 'This browser gives the page no storage';
    this.warning.say(`${cause}, so it cannot keep your work. Save it to a file before you leave or reload the page.`);
  }

  /** Takes over what another tab has stored. */
  private follow(): void {
    const before = this.current;
    const theirs = this.read();
    if (!theirs) return this.write();
    this.history = theirs;
    if (this.isAtRisk) {
      this.keep(before, 'Before a change in another tab', 'replacement');
      this.write();
    }
    if (isSame(before, theirs.current)) return;
    this.kind.show(theirs.current, 'tab');
    if (theirs.event)
      notify(`This page has followed another tab, after ${theirs.event}.`, ['Undo', () => this.restore(before)]);
  }
}
