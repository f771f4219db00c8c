import { type MarkdownOptions, type Token, markdownHtml } from './markdown';

/** Emphasis starts and ends with a word. Anywhere else its marks are a product, a power or an index. */
const BEFORE_WORD = /(^|[\s"“‘]|(^|\s)\()$/;
const AFTER_WORD = /^($|[\s.,;:!?"”’)])/;
const IS_MARK = /^(em|strong)_/;

function keepAsTyped(tokens: Token[]): void {
  const textOf = (token?: Token): string => (token?.type === 'text' ? token.content : '');
  const isSilent = ({ type, content }: Token): boolean => IS_MARK.test(type) || (type === 'text' && content === '');
  const opened: number[] = [];
  const literal: Token[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.type === 'softbreak') token.type = 'hardbreak';
    if (!IS_MARK.test(token.type)) continue;
    if (token.nesting > 0) opened.push(index);
    else {
      const start = opened.pop() as number;
      const before = tokens.findLast((one, at) => at < start && !isSilent(one));
      const after = tokens.find((one, at) => at > index && !isSilent(one));
      if (!BEFORE_WORD.test(textOf(before)) || !AFTER_WORD.test(textOf(after))) literal.push(tokens[start], token);
    }
  }
  for (const token of literal) Object.assign(token, { type: 'text', content: token.markup, nesting: 0 });
}

/** A student's written answer as HTML. It is Markdown, except that `2*3*4` keeps its asterisks and each line its break. */
export function writtenHtml(answer: string, options: MarkdownOptions = {}): string {
  return markdownHtml(answer, { ...options, retouch: keepAsTyped });
}
