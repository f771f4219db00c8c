/** The verdicts, best first. */
export const VERDICTS = ['matches', 'within-noise', 'close', 'explained', 'differs'] as const;

export type Verdict = (typeof VERDICTS)[number];

/** A line of a cell that is a verdict, with or without the number of its note. */
export const VERDICT_LINE: RegExp = new RegExp(`^(${VERDICTS.join('|')})( \\[\\d+\\])?$`);

/** When each verdict applies, for readers. */
export const VERDICT_RULES: Readonly<Record<Verdict, string>> = {
  matches: 'within half a unit of the last printed digit',
  'within-noise': 'within that plus three standard errors',
  close: 'within 1% of the printed value',
  explained: 'a cell of the notebook shows the cause by calculation',
  differs: 'the cause is a conjecture or unknown',
};

/** How a number was printed: its decimals, and its exponent if it has one. */
export function notationOf(printed: string): { decimals: number; exponent: number | undefined } {
  const [mantissa, exponent] = printed.split('e');
  return { decimals: mantissa.split('.')[1]?.length ?? 0, exponent: exponent ? Number(exponent) : undefined };
}

/**
 * The first verdict that the numbers alone support: within half a unit of the last printed digit; within that plus
 * three standard errors; within 1% of the printed value. Only a note can turn `differs` into `explained`.
 */
export function judge(printed: string, computed: number, standardError = 0): Exclude<Verdict, 'explained'> {
  const value = Number(printed);
  const { decimals, exponent = 0 } = notationOf(printed);
  const halfUnit = Number(`5e${exponent - decimals - 1}`);
  // Decimals are inexact in binary: without the last term, 0.125 would miss a printed 0.13.
  const gap = Math.abs(computed - value) - 2 * Number.EPSILON * Math.abs(value);
  if (gap <= halfUnit) return 'matches';
  if (gap <= halfUnit + 3 * standardError) return 'within-noise';
  return gap <= 0.01 * Math.abs(value) ? 'close' : 'differs';
}
