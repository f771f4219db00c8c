// The text of a table. It is plain, except for `k_{t}`, `x^{2}` and mathematics between dollar signs.
import { splitFormulas } from '../formulas';
import { type Formula, MARKS, readFormula, type Term } from './formula';

/** A stretch of text in one style. The sign `_` makes it a subscript, and `^` a superscript. */
export interface Run {
  readonly text: string;
  readonly sign?: '_' | '^';
  readonly italic?: boolean;
  readonly bold?: boolean;
}

/** A part of a label, and how it was typed. A formula that cannot be read stays text, and has the `fault`. */
export type Piece = { readonly source: string } & ({ readonly formula: Formula } | (Run & { readonly fault?: string }));

/** An escaped dollar, a subscript or a superscript. */
const MARKUP = /(\\\$|[_^]\{[^{}\n]*\})/;

function textPieces(text: string): Piece[] {
  return text.split(MARKUP).map((source, at) => {
    if (at % 2 === 0) return { source, text: source };
    return source === '\\$'
      ? { source, text: '$' }
      : { source, text: source.slice(2, -1), sign: source[0] as '_' | '^' };
  });
}

function formulaPiece(latex: string): Piece {
  const source = `$${latex}$`;
  try {
    return { source, formula: readFormula(latex) };
  } catch (error) {
    if (error instanceof SyntaxError) return { source, text: source, fault: error.message };
    throw error;
  }
}

/** The parts of a label. No formula runs from one line of a cell into the next. */
export function piecesOf(label: string): Piece[] {
  if (!/[${]/.test(label)) return [{ source: label, text: label }];
  const stretches = label.split(/(\n)/).flatMap(splitFormulas);
  return stretches.flatMap(({ text, isFormula }) => (isFormula ? formulaPiece(text) : textPieces(text)));
}

const RELATION = /^[=<>≤≥≠≈∼≃≡∝≪≫→←⇒∈∉⊂]$/;
const OPERATION = /^[+−×±∓÷]$/;
const UPRIGHT_FONT = /^math(rm|bf|sf|bb)$/;

type Style = Omit<Run, 'text'>;

/** A sign with the spaces that TeX would put around it. */
function spaced(text: string, before: Term | undefined, after: Term | undefined): string {
  const follows = before && !(before.kind === 'symbol' && /^[([,=<>≤≥≈×]$/.test(before.text));
  if (after && (RELATION.test(text) || OPERATION.test(text)) && follows) return ` ${text} `;
  const opensArgument = after?.kind === 'script' || (after?.kind === 'symbol' && /^[([]$/.test(after.text));
  return after && (text === ',' || (/^[a-zA-Z]{2}/.test(text) && !opensArgument)) ? `${text} ` : text;
}

/** A formula on one line, for the formats that cannot stack its parts: a fraction is `a/b`. */
function formulaRuns(formula: Formula, style: Style): Run[] {
  const upright = (text: string): Run => ({ ...style, text, italic: false });
  const bracketed = (body: Formula): Run[] => {
    const isOne = body.filter(({ kind }) => kind !== 'script').length < 2 && body[0]?.kind !== 'fraction';
    const isNumber = body.every((term) => term.kind === 'symbol' && /[\d.]/.test(term.text));
    return isOne || isNumber ? formulaRuns(body, style) : [upright('('), ...formulaRuns(body, style), upright(')')];
  };
  return formula.flatMap((term, at): Run[] => {
    if (term.kind === 'words') return [upright(term.text)];
    if (term.kind === 'symbol') {
      if (/^[a-zA-Zα-ωϵϑϖϱϕ]\p{M}*$/u.test(term.text)) return [{ ...style, text: term.text }];
      return [upright(style.sign ? term.text : spaced(term.text, formula[at - 1], formula[at + 1]))];
    }
    if (term.kind === 'fraction') {
      const quotient = [...bracketed(term.over), upright('/'), ...bracketed(term.under)];
      const next = formula[at + 1];
      const standsAlone = !next || (next.kind === 'symbol' && !/[\p{L}\p{N}([]/u.test(next.text));
      return standsAlone ? quotient : [upright('('), ...quotient, upright(')')];
    }
    if (term.kind === 'script') {
      // Text has one level of scripts, so a deeper one keeps its sign.
      if (style.sign) return [upright(term.sign), ...bracketed(term.body)];
      return formulaRuns(term.body, { ...style, sign: term.sign });
    }
    const { command = '', body } = term;
    if (command === 'sqrt') return [upright('√'), ...bracketed(body)];
    const italic = style.italic && !UPRIGHT_FONT.test(command);
    const runs = formulaRuns(body, { ...style, italic, bold: style.bold || /bf|bold/.test(command) });
    const mark = MARKS.get(command) ?? '';
    return runs.map((run) => (run.sign === style.sign ? { ...run, text: run.text + mark } : run));
  });
}

/** A label as stretches of text, each in another style than the one before. */
export function labelRuns(label: string): Run[] {
  const runs: Run[] = [];
  for (const piece of piecesOf(label)) {
    for (const run of 'formula' in piece ? formulaRuns(piece.formula, { italic: true }) : [piece]) {
      const last = runs.at(-1);
      if (last && last.sign === run.sign && !last.italic === !run.italic && !last.bold === !run.bold)
        runs[runs.length - 1] = { ...last, text: last.text + run.text };
      else if (run.text) runs.push(run);
    }
  }
  return runs;
}

const SCRIPT_DIGITS = { _: '₀₁₂₃₄₅₆₇₈₉₋', '^': '⁰¹²³⁴⁵⁶⁷⁸⁹⁻' };

function plainScript(text: string, sign: '_' | '^'): string {
  if (/^[*′†]+$/.test(text)) return text;
  if (/^[−-]?\d+$/.test(text))
    return text.replace(/./g, (digit) => SCRIPT_DIGITS[sign][/\d/.test(digit) ? +digit : 10]);
  return /^[\p{L}\p{N}\p{M}]+$/u.test(text) ? `${sign}${text}` : `${sign}(${text})`;
}

/** A label with no styles: `$\sigma_y^2$` is σ_y². */
export function plainLabel(label: string): string {
  const joined: Run[] = [];
  for (const { text, sign } of labelRuns(label)) {
    if (joined.length > 0 && joined.at(-1)?.sign === sign) joined.push({ text: joined.pop()?.text + text, sign });
    else joined.push({ text, sign });
  }
  return joined.map(({ text, sign }) => (sign ? plainScript(text, sign) : text)).join('');
}

/** The words of a label, between which a line may break. A formula or a script is never parted. */
export function wordsOf(label: string): string[] {
  const words = [''];
  for (const piece of piecesOf(label)) {
    const [first, ...others] = 'formula' in piece || piece.sign ? [piece.source] : piece.source.split(' ');
    words[words.length - 1] += first;
    words.push(...others);
  }
  return words;
}
