// All that the kit relies on inside MathJax: the modules of its components, and the SVG that it makes.
// The build joins those components into dist/mathjax.js. This file needs nothing of Node, so the pages use it too.
import { messageOf } from '../../support/errors';
import { host } from '../../support/host';
import { warn } from '../../support/notices';

/** An SVG element, or text. */
export type Shape =
  | string
  | { readonly tag: string; readonly attributes: readonly [string, string][]; readonly children: readonly Shape[] };

/** A typeset formula: outlines that start at the origin, in units of which the text's size is `UNITS`. */
export interface Formula {
  /** In multiples of the text's size. */
  readonly width: number;
  readonly shape: Shape;
}

/** Gives undefined, with a warning, for what is not LaTeX. */
export type Typesetter = (latex: string) => Formula | undefined;

/** MathJax has 1000 units to its font's size. Its letters are smaller than the kit's, so they are enlarged to match. */
export const UNITS = 870;

const LONGEST = 1000;
/** Nothing else is copied, so a formula cannot bring a link or a style with it. */
const TAGS = /^(g|path|rect|line|svg|text)$/;
const ATTRIBUTES = /^(d|transform|[xy][12]?|width|height|viewBox|font-size)$/;

interface Node {
  readonly kind: string;
  readonly value?: string;
  readonly attributes: Record<string, string>;
  readonly children: readonly Node[];
}

type Class = new (options?: object) => object;

/** What dist/mathjax.js exports. */
export interface MathJax {
  adaptors: { liteAdaptor: { liteAdaptor(): object } };
  handlers: { html_ts: { RegisterHTMLHandler(adaptor: object): void } };
  input: { tex_ts: { TeX: Class } };
  output: { svg_ts: { SVG: Class }; svg: { fonts: { tex_ts: { TeXFont: Class } } } };
  mathjax: { mathjax: { document(html: string, options: object): { convert(latex: string, options: object): Node } } };
}

function shapeOf({ kind, value = '', attributes, children }: Node): Shape {
  if (kind === '#text') return value;
  const kept = Object.entries(attributes).filter(([name]) => ATTRIBUTES.test(name));
  return { tag: TAGS.test(kind) ? kind : 'g', attributes: kept, children: children.map(shapeOf) };
}

/** Typesets LaTeX with the commands of amsmath and amssymb, each formula once. */
export function typesetterOf({ adaptors, handlers, input, output, mathjax }: MathJax): Typesetter {
  handlers.html_ts.RegisterHTMLHandler(adaptors.liteAdaptor.liteAdaptor());
  const formatError = (_: unknown, { message }: Error): never => {
    throw new Error(message);
  };
  const document = mathjax.mathjax.document('', {
    InputJax: new input.tex_ts.TeX({ packages: ['base', 'ams', 'boldsymbol'], formatError }),
    OutputJax: new output.svg_ts.SVG({ fontCache: 'none', font: new output.svg.fonts.tex_ts.TeXFont() }),
  });
  const typeset: Typesetter = (latex) => {
    try {
      if (latex.length > LONGEST) throw new Error(`it has more than ${LONGEST} characters`);
      // In a string of JavaScript, "\beta" is a backspace and "eta".
      if (/\p{Cc}/u.test(latex.replaceAll('\n', ''))) throw new Error('a backslash must be doubled in a string');
      const [svg] = document.convert(latex, { display: false }).children;
      const width = Number(svg.attributes.viewBox?.split(' ')[2]) / UNITS;
      if (!(width > 0)) throw new Error('it has no width');
      return { width, shape: shapeOf(svg.children[0]) };
    } catch (error) {
      warn(`The formula $${latex.slice(0, 60)}$ is printed as it was typed: ${messageOf(error)}.`);
      return undefined;
    }
  };
  const known = new Map<string, Formula | undefined>();
  return (latex) => (known.has(latex) ? known : known.set(latex, typeset(latex))).get(latex);
}

/** The host's `formulaWidth`. */
export function widthFrom(typeset: Typesetter): (latex: string) => number {
  return (latex) => typeset(latex)?.width ?? host().textWidth(`$${latex}$`);
}
