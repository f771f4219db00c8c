import type { Notebook } from '../../jupyter/notebook';
import { countOf } from '../../support/text';
import { belongsTo, countAnswered, type Owner, ownerOf, roleOf } from '../parts';
import { element, find } from './dom';
import { digestOf } from './drafts';
import { type Action, Notice } from './notice';
import { Stored } from './storage';

const REMINDER_MS = 15 * 60_000;

const KEEPING =
  'This browser keeps what you type, but it may forget: if this file is moved, after a week away, or in a private ' +
  'window. Save notebook gives you a file that lasts, and Open notebook in the ⋯ menu brings its answers back.';

/** What only a hand-out's page does: it says whose it is, and whether the work on it is in a file yet. */
export class Handout {
  private readonly standing = element('span');
  /** In the bar: whose notebook is on the page. */
  private readonly signature = new Text();
  private readonly stranger = new Notice('grave');
  private readonly reminder = new Notice();
  /** The digest of the work that was last saved to a file, or opened from one. */
  private readonly saved: Stored<string>;
  private savedHere?: string;
  private shown: Notebook;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly owner: Owner,
    private readonly blank: Notebook,
    private readonly actions: { save: Action; goBack: Action },
  ) {
    this.shown = blank;
    this.saved = new Stored(`dsge-kit:saved:${JSON.stringify(owner)}`);
    this.saved.onChangeElsewhere(() => this.show(this.shown));
    const whose = element('p', {}, 'This is the hand-out of ', element('b', {}, owner.student), '. ', this.standing);
    find('.cells').before(element('div', { class: 'owner' }, whose, element('p', {}, KEEPING)));
    find('.place span').append(this.signature);
    document.title += ` · ${owner.student}`;
  }

  /** What a notebook is, in words, unless it is this student's work on this assignment. */
  strangeness(notebook: Notebook): string | undefined {
    const other = ownerOf(notebook);
    const { student, assignment } = this.owner;
    if (!other) return 'not a hand-out';
    if (other.student !== student) return `the hand-out of ${other.student}, not of ${student}`;
    return other.assignment === assignment ? undefined : `the assignment ${other.assignment}, not ${assignment}`;
  }

  describe(notebook: Notebook): string {
    const answers = this.blank.cells.filter((cell) => roleOf(cell) === 'answer').length;
    return (
      this.strangeness(notebook) ?? `${countAnswered(this.blank, notebook)} of ${countOf(answers, 'answer')} begun`
    );
  }

  /** The answers on the page that a file lacks, or has otherwise. */
  answersReplacedBy(file: Notebook): number {
    const inFile = new Set(file.cells.map(({ source }) => source));
    const cells = this.shown.cells.filter(({ source }) => !inFile.has(source));
    return belongsTo(this.shown, this.owner) ? countAnswered(this.blank, { ...this.shown, cells }) : 0;
  }

  private get isUnsaved(): boolean {
    const known = [this.saved.read(), this.savedHere, digestOf(this.blank)];
    return !known.includes(digestOf(this.shown)) && belongsTo(this.shown, this.owner);
  }

  markSaved(notebook: Notebook): void {
    this.saved.write((this.savedHere = digestOf(notebook)));
    this.show(this.shown);
  }

  /** Follows the notebook that is on the page. */
  show(notebook: Notebook): void {
    const strangeness = this.strangeness(notebook);
    if (!strangeness) this.stranger.close();
    else if (strangeness !== this.strangeness(this.shown)) {
      this.stranger.say(`This is ${strangeness}.`, this.actions.goBack);
    }
    this.shown = notebook;
    this.signature.data = ` · ${ownerOf(notebook)?.student ?? 'another notebook'}`;
    const { isUnsaved } = this;
    const unsaved = isUnsaved ? 'Your latest work is not saved to a file.' : '';
    this.standing.textContent = strangeness ? `The notebook below is ${strangeness}.` : unsaved;
    document.body.classList.toggle('unsaved', isUnsaved);
    if (isUnsaved) this.timer ??= setTimeout(() => this.remind(), REMINDER_MS);
    else {
      this.reminder.close();
      clearTimeout(this.timer);
      this.timer = undefined;
    }
  }

  remind(opening = ''): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.isUnsaved) this.reminder.say(`${opening}Your latest work is not saved to a file.`, this.actions.save);
  }
}
