// Breaks a long equation into lines. Widths are in those of a letter.
import { type Formula, readFormula, type Term } from '../../report/tables/formula';
import { pack, SCRIPT_SIZE, sum } from '../paging';

/** What a line of the article class holds beside an equation's number. */
const LINE_WIDTH = 58;
/** An operator has space on both sides, except in a script. */
const OPERATOR_WIDTH = 2.4;

/** The brace of a group, a growing bracket, or a sign before which a line may break. */
const STRUCTURE = /((?<!\\)[{}]|\\left\b|\\right\b| [-+=] )/;

function formulaWidth(formula: Formula, inScript = false): number {
  const termWidth = (term: Term): number => {
    switch (term.kind) {
      case 'fraction':
        return 0.5 + Math.max(formulaWidth(term.over, inScript), formulaWidth(term.under, inScript));
      case 'script':
        return SCRIPT_SIZE * formulaWidth(term.body, true);
      case 'group':
        return formulaWidth(term.body, inScript);
      default:
        return !inScript && /^[+−=]$/.test(term.text) ? OPERATOR_WIDTH : term.text.length;
    }
  };
  return sum(formula.map(termWidth));
}

/** What is too long or too deeply nested to read as a label is certainly wider than a line. */
function widthOf(latex: string): number {
  try {
    return formulaWidth(readFormula(latex));
  } catch {
    return Infinity;
  }
}

/** Pieces that each fit a line if they can. A piece is parted at its outermost signs first, and never inside braces. */
function termsOf(latex: string): string[] {
  if (widthOf(latex) <= LINE_WIDTH) return [latex];
  const signs: { at: number; depth: number }[] = [];
  let [at, braces, depth] = [0, 0, 0];
  for (const part of latex.split(STRUCTURE)) {
    braces += Number(part === '{') - Number(part === '}');
    depth += Number(part === '\\left') - Number(part === '\\right');
    if (braces === 0 && at > 0 && /^ [-+=] $/.test(part)) signs.push({ at, depth });
    at += part.length;
  }
  if (signs.length === 0) return [latex];
  const outermost = signs.reduce((least, sign) => Math.min(least, sign.depth), Infinity);
  const starts = [0, ...signs.filter((sign) => sign.depth === outermost).map((sign) => sign.at)];
  return starts.flatMap((start, term) => termsOf(latex.slice(start, starts[term + 1])));
}

/** A growing bracket needs its partner on the same line. One that has none gets a fixed size. */
function withFixedBrackets(line: string): string {
  const parts = line.split(STRUCTURE);
  const open: number[] = [];
  for (const [at, part] of parts.entries()) {
    if (part === '\\left') open.push(at);
    else if (part === '\\right' && open.pop() === undefined) parts[at] = '\\Bigr';
  }
  for (const at of open) parts[at] = '\\Bigl';
  return parts.join('');
}

export function equationLines(latex: string): string[] {
  return pack(termsOf(latex), widthOf, LINE_WIDTH).map((terms) => withFixedBrackets(terms.join('').trim()));
}
