// On an axis a date is a number of years, of which each month is a twelfth: 1959Q3 is 1959.5.

export const DATE_UNITS = ['year', 'quarter', 'month', 'day'] as const;
export type DateUnit = (typeof DATE_UNITS)[number];

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const MS_PER_DAY = 86_400_000;
/** In months. Coordinates are stored to ten digits, so a date may fall this much short of its day. */
const ROUNDING = 1e-4;

const daysIn = (year: number, month: number): number => new Date(Date.UTC(year, month + 1, 0)).getUTCDate();

/** Months and days count from zero. */
const yearsOf = (year: number, month: number, day = 0): number => year + (month + day / daysIn(year, month)) / 12;

/** A moment, in milliseconds since 1970, as years. Local midnight counts as that day, wherever the user is. */
export function yearsAt(time: number): number {
  const local = new Date(time - 60_000 * new Date(time).getTimezoneOffset());
  const date = local.getTime() % MS_PER_DAY === 0 ? local : new Date(time);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
  return yearsOf(year, month, (date.getTime() - Date.UTC(year, month)) / MS_PER_DAY);
}

/** Reads a Date, or text such as 1959Q1, 1959-Q1, 1959M1, 1959-01 or 1959-01-31. Anything else gives undefined. */
export function readDate(label: unknown): { years: number; unit: DateUnit } | undefined {
  if (label instanceof Date) return { years: yearsAt(label.getTime()), unit: 'day' };
  const text = String(label).trim();
  const quarter = /^(\d{4})[-: ]?Q([1-4])$/i.exec(text);
  if (quarter) return { years: Number(quarter[1]) + (Number(quarter[2]) - 1) / 4, unit: 'quarter' };
  const parts = /^(\d{4})(?:-|M)(\d\d?)(?:-(\d\d)(?:[T ]00:00[:0.]*Z?)?)?$/i.exec(text);
  if (!parts) return undefined;
  const [year, month, day] = [Number(parts[1]), Number(parts[2]) - 1, Number(parts[3] ?? 1) - 1];
  if (month < 0 || month > 11 || day < 0 || day >= daysIn(year, month)) return undefined;
  return { years: yearsOf(year, month, day), unit: parts[3] ? 'day' : 'month' };
}

function partsOf(years: number): [year: number, month: number, day: number] {
  const months = 12 * years + ROUNDING;
  const [year, month] = [Math.floor(months / 12), Math.floor(months) % 12];
  return [year, month, Math.floor((months % 1) * daysIn(year, month))];
}

/** A date as data files have it: 1959, 1959Q1, 1959-01 or 1959-01-31. */
export function dateText(years: number, unit: DateUnit): string {
  const [year, month, day] = partsOf(years);
  if (unit === 'quarter') return `${year}Q${Math.floor(month / 3) + 1}`;
  const numbers = [year, month + 1, day + 1].slice(0, { year: 1, month: 2, day: 3 }[unit]);
  return numbers.map((number) => String(number).padStart(2, '0')).join('-');
}

/** A date as a tick has it: 1959, 1959Q1, Jan 1959 or 31 Jan 1959. */
export function dateLabel(years: number, unit: DateUnit): string {
  if (unit === 'year' || unit === 'quarter') return dateText(years, unit);
  const [year, month, day] = partsOf(years);
  return `${unit === 'day' ? `${day + 1} ` : ''}${MONTHS[month]} ${year}`;
}

/** Round dates for an axis too short for whole years, no finer than the data's `unit`, and the unit that writes them. */
export function datesWithin(low: number, high: number, most: number, unit: DateUnit): [number[], DateUnit] {
  const first = Math.floor(12 * low);
  const months = Array.from({ length: Math.ceil(12 * high) - first + 1 }, (_, i) => first + i);
  const inRange = (years: number): boolean => years >= low - ROUNDING / 12 && years <= high + ROUNDING / 12;
  const everyMonths = (step: number): number[] => months.filter((at) => at % step === 0).map((at) => at / 12);
  const everyDays = (step: number): number[] =>
    months.flatMap((at) => {
      const [year, month] = [Math.floor(at / 12), at % 12];
      const length = Math.round(daysIn(year, month) / step);
      return Array.from({ length }, (_, i) => yearsOf(year, month, i * step));
    });
  const choices = [
    ...(unit === 'day' && high - low < 1 / 4 ? [1, 2, 7, 14] : []).map((step) => [everyDays(step), 'day'] as const),
    ...(unit === 'quarter' ? [3, 6] : [1, 2, 3, 6]).map(
      (step) => [everyMonths(step), unit === 'quarter' ? unit : 'month'] as const,
    ),
  ].map(([dates, written]): [number[], DateUnit] => [dates.filter(inRange), written]);
  return choices.find(([dates]) => dates.length <= most + 1) ?? [everyMonths(12).filter(inRange), 'year'];
}
