// Turns the ways in which people write years, quarters, months and days into one label for each.

/** Periods of one length, each as a count of such periods since the year 0. */
export interface Periods {
  readonly perYear: 1 | 4 | 12;
  readonly counts: readonly number[];
}

/** What a column of dates comes to: periods, or days as `1959-01-31`. */
export type Calendar = Periods | { readonly days: readonly string[] };

interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

const YEAR = '(?<year>[12]\\d{3})';
const QUARTER_WORD = '(?:q|qtr|quarter|t|k)\\.?';
const ROMAN = ['i', 'ii', 'iii', 'iv'];
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const patterns = (...sources: string[]): RegExp[] => sources.map((source) => new RegExp(`^${source}$`));

const QUARTERS = patterns(
  `${YEAR}[-:/._ ]*${QUARTER_WORD} ?0?(?<part>[1-4])`,
  `${YEAR}[-:/._ ]*(?<part>i{1,3}|iv)`,
  `${YEAR}[-:/._ ]+(?<part>[1-4])q`,
  `${QUARTER_WORD} ?(?<part>[1-4])[-:/.,_ ]*${YEAR}`,
  `(?<part>[1-4])(?:st|nd|rd|th|\\.)? ?${QUARTER_WORD}[-:/,_ ]*${YEAR}`,
  `(?<part>i{1,3}|iv)[-:/._ ]+${YEAR}`,
);
/** `1959:1` is a quarter or a month, and only the rest of the column tells which. */
const NUMBERED = patterns(`${YEAR}[-:/ ](?<part>\\d\\d?)`, `${YEAR}[.,](?<part>[1-4])`, `(?<part>\\d\\d?)[-/]${YEAR}`);
const YEARS = patterns(`${YEAR}(?:[.,](?<part>0*|250*|50*|750*))?`);
const NAMED_DAYS = patterns(
  `${YEAR}(?<mark>[-/.])(?<month>\\d\\d?)\\k<mark>(?<day>\\d\\d?)`,
  `${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)`,
  `${YEAR}[-: ]?m(?<month>\\d\\d?)`,
  `${YEAR}[- ](?<month>[a-z]{3,9})`,
  `(?:(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[- ]?)?(?<month>[a-z]{3,9})[-., ]*${YEAR}`,
  `(?<month>[a-z]{3,9})\\.? (?<day>\\d\\d?)(?:st|nd|rd|th)?,? ${YEAR}`,
);
const YEAR_LAST = patterns(`(?<first>\\d\\d?)[-/.] ?(?<second>\\d\\d?)[-/.] ?${YEAR}`);
/** A date whose century cannot be known. */
const SHORT_YEAR = /^(\d\d?[-/.]\d\d?[-/.]|(\d\d?[- ])?[a-z]{3}[- ]|q[1-4][-/ ']+|[1-4]q)\d\d$|^\d\d ?q[1-4]$/;
const MIDNIGHT = /[t ](0?0:00(:00(\.0+)?)?|12:00(:00)? am) ?(z|utc|[+-]\d\d:?\d\d)?$/;

function plain(text: string): string {
  const spaced = text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ');
  return spaced
    .replace(/[\u2010-\u2015\u2212]/g, '-')
    .trim()
    .toLowerCase()
    .replace(MIDNIGHT, '');
}

function partsOf(spellings: readonly RegExp[], text: string): Record<string, string> | undefined {
  const written = plain(text);
  return spellings.find((spelling) => spelling.test(written))?.exec(written)?.groups;
}

/** The number of a month that is given by number or by English name, or 0. */
export function monthNumber(text: string): number {
  const name = plain(text);
  if (/^\d+$/.test(name)) return Number(name) <= 12 ? Number(name) : 0;
  return name.length < 3 ? 0 : MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

const daysIn = (year: number, month: number): number => new Date(Date.UTC(year, month, 0)).getUTCDate();

function validDay(year: string, monthText: string, dayText: string = '1'): Day | undefined {
  const [month, day] = [monthNumber(monthText), Number(dayText)];
  return month > 0 && day > 0 && day <= daysIn(Number(year), month) ? { year: Number(year), month, day } : undefined;
}

function dayOf(text: string, monthFirst: boolean): Day | undefined {
  const { year, month, day, first, second } = partsOf([...NAMED_DAYS, ...YEAR_LAST], text) ?? {};
  if (year === undefined) return undefined;
  if (month !== undefined) return validDay(year, month, day);
  return monthFirst ? validDay(year, first, second) : validDay(year, second, first);
}

/** Months that all lie whole years or whole quarters apart are years or quarters. */
function coarsest(months: readonly number[]): Periods {
  const areApart = (step: number): boolean =>
    months.some((month) => month !== months[0]) && months.every((month) => (month - months[0]) % step === 0);
  const perYear = areApart(12) ? 1 : areApart(3) ? 4 : 12;
  return { perYear, counts: months.map((month) => Math.floor((month * perYear) / 12)) };
}

const twoDigits = (number: number): string => String(number).padStart(2, '0');

/** Dates stand for their months if all fall on one day of the month, or each in a month's first or last four days. */
function calendarOfDays(dates: readonly Day[]): Calendar {
  const months = dates.map(({ year, month }) => 12 * year + month - 1);
  const days = dates.map(({ year, month, day }) => `${year}-${twoDigits(month)}-${twoDigits(day)}`);
  const isRegular =
    dates.every(({ day }) => day === dates[0].day) ||
    dates.every(({ day }) => day <= 4) ||
    dates.every(({ year, month, day }) => day > daysIn(year, month) - 4);
  return isRegular && new Set(months).size === new Set(days).size ? coarsest(months) : { days };
}

/** What `read` makes of each text, provided that it reads them all. */
function readAll<Value>(texts: readonly string[], read: (text: string) => Value | undefined): Value[] | undefined {
  const values: Value[] = [];
  for (const text of texts) {
    const value = read(text);
    if (value === undefined) return undefined;
    values.push(value);
  }
  return values;
}

function fromYears(texts: readonly string[]): Periods | undefined {
  const years = readAll(texts, (text) => partsOf(YEARS, text))?.map(({ year, part }) => Number(`${year}.${part ?? 0}`));
  const perYear = years?.every(Number.isInteger) ? 1 : 4;
  return years && { perYear, counts: years.map((year) => year * perYear) };
}

function fromParts(texts: readonly string[]): Periods | undefined {
  const periods = readAll(texts, (text) => partsOf([...QUARTERS, ...NUMBERED], text))?.map(({ year, part }) => ({
    year: Number(year),
    part: ROMAN.indexOf(part) + 1 || Number(part),
  }));
  if (!periods || periods.some(({ part }) => part < 1 || part > 12)) return undefined;
  const count = (perYear: number): number[] => periods.map(({ year, part }) => perYear * year + part - 1);
  const isIsoMonths = periods.every(({ year }, at) => year === periods[0].year && /-0\d$/.test(texts[at]));
  if (!isIsoMonths && periods.every(({ part }) => part <= 4)) return { perYear: 4, counts: count(4) };
  return texts.some((text) => partsOf(QUARTERS, text)) ? undefined : coarsest(count(12));
}

/**
 * The ways to read a column as dates: none if it holds anything else, and two if it does not show whether 1/4/1959 is in
 * January or in April. A reading that gives regular periods is taken over one that gives scattered days.
 */
export function calendarsOf(texts: readonly string[]): Calendar[] {
  const periods = fromYears(texts) ?? fromParts(texts);
  if (periods) return [periods];
  const readings = [true, false].flatMap((monthFirst) => {
    const dates = readAll(texts, (text) => dayOf(text, monthFirst));
    return dates ? [calendarOfDays(dates)] : [];
  });
  const regular = readings.filter((reading) => 'counts' in reading);
  const likely = regular.length > 0 ? regular : readings;
  return [...new Map(likely.map((reading) => [labelsOf(reading).join(), reading])).values()];
}

/** Whether a cell is a year, a quarter, a month or a day. */
export const isDate = (text: string): boolean => calendarsOf([text]).length > 0;

/** Whether a cell is a date with a year of two digits. */
export const hasShortYear = (text: string): boolean => SHORT_YEAR.test(plain(text));

/** `1959`, `1959Q1`, `1959-01` or `1959-01-31`: labels that sort in the order of time. */
export function labelsOf(calendar: Calendar): readonly string[] {
  if ('days' in calendar) return calendar.days;
  const { perYear, counts } = calendar;
  return counts.map((count) => {
    const [year, part] = [Math.floor(count / perYear), (count % perYear) + 1];
    return perYear === 1 ? `${year}` : perYear === 4 ? `${year}Q${part}` : `${year}-${twoDigits(part)}`;
  });
}
