import { InputError } from '../support/errors';

export interface Token {
  readonly kind: 'name' | 'number' | 'symbol' | 'end';
  readonly text: string;
  /** Where it starts in the text. */
  readonly offset: number;
}

const SPACE = /(?:\s+|\/\/[^\n]*|%[^\n]*|\/\*[^]*?\*\/)/y;
const TOKEN = /([A-Za-z_]\w*)|((?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?)|[<>=!]=|[^]/uy;
const EXCERPT_RADIUS = 60;

/** Reads tokens in Dynare's notation on demand, passing over white space and comments. */
export class Scanner {
  /** Where the next token is looked for. A reader may move it to skip text. */
  offset = 0;

  /** `place` words a line number for an error: "Equation 3", "model.mod, line 12". */
  constructor(
    readonly text: string,
    private readonly place: (line: number) => string,
  ) {}

  peek(): Token {
    SPACE.lastIndex = this.offset;
    while (SPACE.test(this.text)) this.offset = SPACE.lastIndex;
    const { offset } = this;
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(this.text);
    if (!match) return { kind: 'end', text: '', offset };
    return { kind: match[1] ? 'name' : match[2] ? 'number' : 'symbol', text: match[0], offset };
  }

  next(): Token {
    const token = this.peek();
    this.offset += token.text.length;
    return token;
  }

  /** Takes the next token if it is `text`. */
  accept(text: string): boolean {
    return this.peek().text === text && Boolean(this.next());
  }

  expect(text: string, advice = ''): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`, advice);
  }

  /** The error for finding the next token where `wanted` should be. */
  unexpected(wanted: string, advice = ''): InputError {
    const token = this.peek();
    const found = token.kind === 'end' ? 'the end' : `"${token.text}"`;
    return this.error(token.offset, `Expected ${wanted} but found ${found}. ${advice}`.trimEnd());
  }

  /** An error that shows the line, with a caret under `offset`. */
  error(offset: number, message: string): InputError {
    const lines = this.text.slice(0, offset).split('\n');
    const before = lines[lines.length - 1].slice(-EXCERPT_RADIUS).trimStart();
    const after = this.text.slice(offset, offset + EXCERPT_RADIUS).split('\n')[0];
    const excerpt = (before + after).replace(/\p{Cc}/gu, ' ');
    return new InputError(`${this.place(lines.length)}: ${message}\n  ${excerpt}\n  ${' '.repeat(before.length)}^`);
  }
}
