import { host } from '../../support/host';
import { xmlText } from '../escape';
import { splitFormulas } from '../formulas';

/** The font of a figure unless another is asked for. It has Greek and the usual mathematical signs. */
export const FONT_FAMILY = 'DejaVu Sans';

/** The kit's own fonts as CSS names them, each with substitutes of about its width. */
export const FONT_STACKS = {
  sans: `${FONT_FAMILY}, Verdana, sans-serif`,
  serif: 'DejaVu Serif, Georgia, serif',
};

/** A stretch of a label: plain text, a subscript (with the sign `_`), a superscript (`^`) or LaTeX (`$`). */
interface Run {
  readonly text: string;
  readonly sign?: string;
}

/** The stretches of a label, in which `k_{t}` is a subscript, `x^{2}` a superscript and `$\beta$` LaTeX. */
export function scriptRuns(label: string): Run[] {
  return splitFormulas(label).flatMap(({ text, isFormula }) =>
    isFormula
      ? { text, sign: '$' }
      : text
          .replaceAll('\\$', '$')
          .split(/([_^]\{[^{}]*\})/)
          .map((part, at) => (at % 2 === 0 ? { text: part } : { text: part.slice(2, -1), sign: part[0] })),
  );
}

/** While a label is broken into lines, each formula is one character from here on, which Unicode leaves unassigned. */
const FIRST_STAND_IN = 0x100000;

/**
 * What stays on one line if it can, the largest first: `σ = 0.035` or `(% a year)`; a word; a character.
 * Each piece keeps the space that follows it.
 */
const PIECES = [
  /(?:[_^]\{[^{}]*\}|\([^()]*\)| [=≈<>≤≥] |\S)+ ?/gu,
  /(?:[_^]\{[^{}]*\}|\S)+ ?/gu,
  /\S\p{M}*(?:[_^]\{[^{}]*\})? ?/gu,
];

/** Measures and breaks labels in one font and one size. All lengths are in pixels. */
export class Lettering {
  /** From one line to the next. */
  readonly leading: number;

  constructor(
    readonly size: number,
    private readonly font?: string,
  ) {
    this.leading = Math.ceil(1.3 * size);
  }

  /** The width of a label, whose subscripts and superscripts are set at 70%. */
  width(label: string): number {
    const widthOf = ({ text, sign }: Run): number =>
      sign === '$' ? host().formulaWidth(text) : host().textWidth(text, this.font) * (sign ? 0.7 : 1);
    return this.size * scriptRuns(label).reduce((sum, run) => sum + widthOf(run), 0);
  }

  widest(labels: readonly string[]): number {
    return labels.reduce((most, label) => Math.max(most, this.width(label)), 0);
  }

  /** A label in as few lines of at most `width` as it takes, of about equal length. */
  wrap(label: string, width: number): string[] {
    const formulas: string[] = [];
    const text = splitFormulas(String(label))
      .map(({ text, isFormula }) =>
        isFormula ? String.fromCodePoint(FIRST_STAND_IN + formulas.push(`$${text}$`)) : text,
      )
      .join('');
    const restored = (piece: string): string =>
      piece.replace(
        /[\u{100001}-\u{10fffd}]/gu,
        (one) => formulas[(one.codePointAt(0) ?? 0) - FIRST_STAND_IN - 1] ?? one,
      );
    const pieces = this.pieces(text.replace(/\s+/g, ' '), (piece) => this.width(restored(piece)) > width, 0).map(
      restored,
    );
    const fewest = this.fill(pieces, width);
    if (fewest.length < 2) return fewest;
    for (let narrower = this.width(label) / fewest.length; narrower < width; narrower += this.size) {
      const lines = this.fill(pieces, narrower);
      if (lines.length === fewest.length) return lines;
    }
    return fewest;
  }

  private pieces(text: string, isTooWide: (piece: string) => boolean, level: number): string[] {
    const canSplit = level + 1 < PIECES.length;
    return (text.match(PIECES[level]) ?? []).flatMap((piece) =>
      canSplit && isTooWide(piece.trimEnd()) ? this.pieces(piece, isTooWide, level + 1) : [piece],
    );
  }

  private fill(pieces: readonly string[], width: number): string[] {
    const lines: string[] = [];
    for (const piece of pieces) {
      const fits = lines.length > 0 && this.width((lines.at(-1) + piece).trimEnd()) <= width;
      if (fits) lines[lines.length - 1] += piece;
      else lines.push(piece);
    }
    return lines.map((line) => line.trimEnd());
  }
}

/** Lines in Plotly's markup, where all but subscripts, superscripts and formulas is text. */
export function markup(...lines: readonly string[]): string {
  const marked = ({ text, sign }: Run): string => {
    if (sign === '$') return `$${text}$`;
    const escaped = xmlText(text).replace(/[&<>$%]/g, (character) => `&#${character.charCodeAt(0)};`);
    return sign === '_' ? `<sub>${escaped}</sub>` : sign === '^' ? `<sup>${escaped}</sup>` : escaped;
  };
  return lines.map((line) => scriptRuns(line).map(marked).join('')).join('<br>');
}
