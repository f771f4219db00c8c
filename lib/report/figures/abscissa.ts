import { checkChoice, checkFinite } from '../../support/checks';
import { InputError } from '../../support/errors';
import { entriesIn } from '../../support/numbers';
import { type DateUnit, readDate, yearsAt } from './dates';
import type { Position, Positions } from './options';

/** On a date axis, a smaller number than the first counts the labels from 0, and a larger than the second is in milliseconds. */
const YEARS = [1000, 1e5];

type Labels = readonly unknown[];

const isMissing = (label: unknown): boolean => label === null || label === undefined;

const isNumeric = (label: unknown): boolean =>
  typeof label === 'number' || isMissing(label) || (typeof label === 'string' && Number.isFinite(Number(label)));

const stepsOf = (values: readonly number[]): number[] => values.slice(1).map((value, i) => value - values[i]);

/** Dates in years pass for evenly spaced if their steps differ as little as the lengths of months do. */
function isEven(values: readonly number[]): boolean {
  const steps = stepsOf(values);
  return steps.every((step) => step > 0 && Math.abs(step / steps[0] - 1) < 0.15);
}

/** The entries of an `x`. */
export function labelsOf(positions: Positions | readonly string[]): Labels {
  const entries = entriesIn(positions);
  if (!entries) throw new InputError('An x must be a list of numbers, dates or names, or one column of a frame.');
  return Array.from(entries);
}

/** The coarsest unit that writes all these dates, or undefined if some label is no date. */
function dateUnitOf(labels: Labels): DateUnit | undefined {
  const dates = labels.filter((label) => !isMissing(label)).map(readDate);
  if (!dates.every((date) => date !== undefined)) return undefined;
  const allStart = (perYear: number): boolean =>
    dates.every(({ years }) => Math.abs(perYear * years - Math.round(perYear * years)) < 1e-6);
  if (allStart(4) && dates.some(({ unit }) => unit !== 'month')) return 'quarter';
  return allStart(12) ? 'month' : 'day';
}

/** An axis of numbers, dates or categories, which turns the user's labels into coordinates. */
export class Abscissa {
  /** The coordinates of the main labels. */
  readonly x?: number[];
  /** Names for the coordinates 0, 1, 2, ... */
  readonly categories?: string[];
  readonly dates?: DateUnit;
  private readonly places = new Map<string, number>();

  /** `main` is the panel's x, and `others` are those of single curves. Under bars, text at uneven steps is just names. */
  constructor(
    private readonly main: Labels | undefined,
    others: readonly Labels[] = [],
    hasBars = false,
  ) {
    const isText = main?.every((label) => typeof label === 'string') ?? false;
    const values = (isText && main?.map((label) => readDate(label)?.years ?? Number(label))) || [];
    const areNames = hasBars && isText && !isEven(values);
    const named = [main ?? [], ...others].filter((labels) => !labels.every(isNumeric) || (areNames && labels === main));
    if (named.length > 0) {
      const isOrdered = new Set(stepsOf(values).map(Math.sign)).size <= 1;
      this.dates = isOrdered && !areNames ? dateUnitOf(named.flat()) : undefined;
      if (!this.dates) {
        this.categories = (main ?? []).map(String);
        this.categories.forEach((name, at) => this.places.has(name) || this.places.set(name, at));
        for (const name of named.flat().map(String)) {
          if (!this.places.has(name)) this.places.set(name, this.categories.push(name) - 1);
        }
      }
    }
    this.x = main?.map((label, at) => (this.categories ? at : this.place(label)));
  }

  private place(label: unknown): number {
    if (isMissing(label)) return NaN;
    if (this.categories && typeof label !== 'number') {
      return this.places.get(String(label)) ?? Number(checkChoice('category', String(label), this.categories));
    }
    if (!this.dates) return isNumeric(label) ? Number(label) : NaN;
    if (!isNumeric(label)) return readDate(label)?.years ?? NaN;
    const number = Number(label);
    if (Math.abs(number) > YEARS[1]) return yearsAt(number);
    if (number >= YEARS[0] || !this.x || this.x.length < 2) return number;
    const before = Math.max(0, Math.min(this.x.length - 2, Math.floor(number)));
    return this.x[before] + (number - before) * (this.x[before + 1] - this.x[before]);
  }

  /** The coordinate of one position, which an error calls `name`. */
  at(name: string, position: Position): number {
    const at = this.place(position);
    if (Number.isFinite(at)) return at;
    if (!this.dates && readDate(position)) {
      throw new InputError(
        `${name} is the date ${String(position)}, but the axis has no dates. A plain list has none, so give them as in x: frame.index.`,
      );
    }
    if (!this.dates) return checkFinite(name, position as number);
    throw new InputError(`${name} must be a date such as 1959Q1 or 1959-01-31, not "${String(position)}".`);
  }

  /** The coordinates of a curve's own labels, or else of the main ones. */
  along(labels?: Labels): number[] | undefined {
    return !labels || labels === this.main ? this.x : labels.map((label) => this.place(label));
  }
}
