/// <reference lib="dom" />
// Formulas in a figure's text. Plotly lays each label out with a blank as wide as its formula, and the formula's
// outlines are then drawn over the blank. This file needs nothing of Node, so the pages use it too.
import { escapeHtml, xmlText } from '../../report/escape';
import { mapAttributes } from '../../report/figures/magnify';
import type { PlotlySpec } from '../../report/figures/spec';
import { splitFormulas } from '../../report/formulas';
import { host } from '../../support/host';
import { type Shape, type Typesetter, UNITS } from './mathjax';

const SVG = 'http://www.w3.org/2000/svg';
const SPACE = '\u00a0';
/** Plotly's attributes whose dollar signs are its own. */
const NOT_LABELS = /(format|template|prefix|suffix|group)$/;

/** Where a blank starts on its baseline, and the size of the text around it. */
export interface Blank {
  readonly x: number;
  readonly y: number;
  readonly size: number;
}

// A blank carries its LaTeX in the one thing that Plotly passes on, its style.
const encoded = (latex: string): string => Array.from(latex, (one) => one.codePointAt(0)).join('-');

function latexIn(span: Element): string | undefined {
  const codes = /--latex: ?([\d-]+)/.exec(span.getAttribute('style') ?? '')?.[1];
  return codes?.replace(/(\d{1,6})-?/g, (_, code) => String.fromCodePoint(Number(code)));
}

/** A spec with a blank in the place of each formula. */
export function withBlanks(spec: PlotlySpec, typeset: Typesetter, font?: string): PlotlySpec {
  const blankFor = (latex: string): string => {
    const formula = typeset(latex);
    if (!formula) return escapeHtml(xmlText(`$${latex}$`)).replace(/[$%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    const spaces = formula.width / host().textWidth(SPACE, font);
    const size = ((100 * spaces) / Math.ceil(spaces)).toFixed(1);
    return `<span style="font-size:${size}%;--latex:${encoded(latex)}">${SPACE.repeat(Math.ceil(spaces))}</span>`;
  };
  return mapAttributes(spec, (value, key) => {
    if (typeof value !== 'string' || !value.includes('$') || NOT_LABELS.test(key)) return value;
    return splitFormulas(value)
      .map(({ text, isFormula }) => (isFormula ? blankFor(text) : text.replaceAll('\\$', '$')))
      .join('');
  });
}

function nodeOf(shape: Shape, document: Document): Node {
  if (typeof shape === 'string') return document.createTextNode(xmlText(shape));
  const element = document.createElementNS(SVG, shape.tag);
  for (const [name, value] of shape.attributes) element.setAttribute(name, value);
  for (const child of shape.children) element.appendChild(nodeOf(child, document));
  return element;
}

/** Draws the formulas over the blanks of a figure that Plotly has drawn, in place of any that were drawn before. */
export function fillBlanks(
  figure: Element,
  typeset: Typesetter,
  locate: (blank: Element, text: Element) => Blank,
): void {
  for (const old of Array.from(figure.querySelectorAll('g.formula'))) old.remove();
  for (const text of Array.from(figure.querySelectorAll('text'))) {
    for (const span of Array.from(text.querySelectorAll('tspan'))) {
      const latex = latexIn(span);
      const formula = latex && typeset(latex);
      if (!formula) continue;
      const { x, y, size } = locate(span, text);
      const colour = text.style.getPropertyValue('fill') || '#000000';
      const transform = `${text.getAttribute('transform') ?? ''} translate(${x},${y}) scale(${(size / UNITS).toFixed(5)})`;
      const attributes = Object.entries({
        class: 'formula',
        'aria-label': xmlText(latex),
        transform: transform.trim(),
        fill: colour,
      });
      text.parentNode?.appendChild(nodeOf({ tag: 'g', attributes, children: [formula.shape] }, text.ownerDocument));
    }
  }
}
