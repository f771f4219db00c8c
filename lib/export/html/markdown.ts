import { lazy } from '../../support/lazy';
import { escapeHtml } from '../../report/escape';

/** Longer Markdown is shown as plain text. */
const MOST_CHARACTERS = 200_000;

/** Code and escapes, which are passed over; then displayed and inline mathematics, as Jupyter finds them. */
const CODE_OR_MATHEMATICS = new RegExp(
  [
    /^ *(?<fence>`{3,20}|~{3,20})[^`\n]*\n[^]*?(?:^ *\k<fence>|(?![^]))/,
    /(?<!`)(?<ticks>`{1,20})(?!`)(?:(?!\n\n)[^]){1,2000}?(?<!`)\k<ticks>(?!`)/,
    /\$\$(?<displayed>[^]{1,20000}?)\$\$/,
    /(?<environment>\\begin\{(?<name>[a-z]+\*?)\}[^]{0,20000}?\\end\{\k<name>\})/,
    // A price, whose next dollar sign opens a formula.
    /\$\d(?=[^$\\]{0,5000}[\s(]\$[a-zA-Z\\])/,
    /\$(?<inline>(?:\\[^]|(?!\n\n)[^$\\]){1,5000})\$(?!\d)/,
    /\\[^]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);

/** While Markdown is parsed, a formula is its number between two private-use characters. */
const PLACEHOLDER = /\uE000(\d+)\uE001/g;

export type Token = ReturnType<ReturnType<typeof parser>['parse']>[number];

/** Where the addresses in Markdown lead. Undefined drops a link or picture, and keeps its text. */
export interface MarkdownOptions {
  /** For a link that is not to the web or to mail. */
  readonly link?: (address: string) => string | undefined;
  /** For a picture that is not embedded: a data URL. No picture is ever fetched. */
  readonly picture?: (address: string) => string | undefined;
  /** May change the tokens of each paragraph, heading or table cell before they become HTML. */
  readonly retouch?: (tokens: Token[]) => void;
}

const parser = lazy(() => {
  const MarkdownIt = require('markdown-it') as typeof import('markdown-it');
  return new MarkdownIt({ html: false });
});

function typeset(formula: string, displayMode: boolean): string {
  const katex = require('katex') as typeof import('katex');
  return katex.renderToString(formula, { displayMode, throwOnError: false, strict: 'ignore', maxSize: 50 });
}

function render(markdown: string, { link, picture, retouch }: MarkdownOptions): string {
  const tokens = parser().parse(markdown, {});
  for (const { children } of tokens) if (children) retouch?.(children);
  for (const token of tokens.flatMap(({ children }) => children ?? [])) {
    if (token.type === 'link_open') {
      const address = String(token.attrGet('href'));
      const target = /^(https?:\/\/|mailto:)/i.test(address) ? address : link?.(address);
      token.attrs = target === undefined ? null : [['href', target]];
    } else if (token.type === 'image') {
      const address = String(token.attrGet('src'));
      const source = address.startsWith('data:') ? address : picture?.(address);
      if (source) token.attrSet('src', source);
      else Object.assign(token, { type: 'text', content: `[${token.content || 'picture'}]` });
    }
  }
  return parser().renderer.render(tokens, parser().options, {});
}

/** Markdown as HTML, with its mathematics typeset. It is safe for text from anyone: HTML in it stays text. */
export function markdownHtml(markdown: string, options: MarkdownOptions = {}): string {
  if (markdown.length > MOST_CHARACTERS) return `<pre>${escapeHtml(markdown)}</pre>`;
  const formulas: { source: string; formula: string; displayed: boolean }[] = [];
  const text = markdown.replace(/\r\n?/g, '\n').replace(/[\uE000\uE001]/g, '\uFFFD');
  const masked = text.replace(CODE_OR_MATHEMATICS, (source, ...rest) => {
    const { displayed, environment, inline } = rest.at(-1) as Record<string, string | undefined>;
    const formula = displayed ?? environment ?? inline;
    if (formula === undefined) return source;
    return `\uE000${formulas.push({ source, formula, displayed: inline === undefined }) - 1}\uE001`;
  });
  const restore = (html: string, inText: boolean): string =>
    html.replace(PLACEHOLDER, (whole, index: string) => {
      const found = formulas[Number(index)];
      if (!found) return whole;
      return inText ? typeset(found.formula, found.displayed) : escapeHtml(found.source);
    });
  // The split puts text at even positions, and tags and code at odd ones.
  const parts = render(masked, options).split(/(<code[^>]*>[^<]*<\/code>|<[^>]*>)/);
  return parts.map((part, position) => restore(part, position % 2 === 0)).join('');
}
