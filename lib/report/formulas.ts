// Which parts of a label are LaTeX. A dollar sign is also money, so a pair of them must look like a formula.

/** A stretch of a label: plain text, or the LaTeX between two dollar signs. */
export interface Stretch {
  readonly text: string;
  readonly isFormula: boolean;
}

/** As in Pandoc, the signs touch what they enclose, and no digit follows the second. */
const PAIR = /(?<!\\)\$(?![\s)\],;:/])((?:\\.|[^$\\])+)(?<!\s)\$(?!\d)/y;

/** Whether what lies between two dollar signs is mathematics, and not words between two prices. */
function looksLikeFormula(inside: string, before: string): boolean {
  if (/[\p{L}\p{N}]/u.test(before)) return /^[_^\\]/.test(inside);
  if (/[\\_^{]/.test(inside)) return true;
  const isUnfinished = /[([/,–-]$/.test(inside) || inside.split('(').length !== inside.split(')').length;
  const hasWords = /\s/.test(inside) && /\p{L}{2}/u.test(inside) && !/[=<>]/.test(inside);
  return !isUnfinished && !hasWords && !/\p{Sc}/u.test(inside);
}

/** Splits a label at its formulas. `Price ($)` and `$5 to $10` have none, and `\$` never starts or ends one. */
export function splitFormulas(label: string): Stretch[] {
  const stretches: Stretch[] = [];
  let start = 0;
  for (let at = label.indexOf('$'); at >= 0; at = label.indexOf('$', Math.max(at + 1, start))) {
    PAIR.lastIndex = at;
    const inside = PAIR.exec(label)?.[1];
    if (inside === undefined || !looksLikeFormula(inside, label[at - 1] ?? '')) continue;
    stretches.push({ text: label.slice(start, at), isFormula: false }, { text: inside, isFormula: true });
    start = PAIR.lastIndex;
  }
  return [...stretches, { text: label.slice(start), isFormula: false }].filter(({ text }) => text !== '');
}
