import type { Scanner, Token } from '../../model/scanner';

// The parts of Dynare's syntax that many statements share.

const QUOTED = /['`]([^']*)'|"([^"]*)"/y;
const SKIPPED_TEXT = /'[^'\n]*'|"[^"\n]*"|\$[^$\n]*\$/y;

/** Keywords ignore case. */
export function acceptKeyword(scanner: Scanner, keyword: string): boolean {
  return scanner.peek().text.toLowerCase() === keyword && Boolean(scanner.next());
}

export function endStatement(scanner: Scanner): void {
  if (scanner.accept(';')) return;
  const { offset, text } = scanner.peek();
  if (text === ')') throw scanner.error(offset, 'This bracket closes nothing. Is a "(" missing?');
  const before = /line \d+$/.exec(scanner.place(scanner.taken));
  const sameLine = scanner.lineAt(scanner.taken) === scanner.lineAt(offset);
  throw scanner.unexpected('";"', sameLine ? 'Is an operator missing?' : `Does ${before} lack its ";"?`);
}

/** Passes over tokens until one of `stops` that is outside brackets and quotes, and returns the text passed. */
export function skipUntil(scanner: Scanner, stops: readonly string[]): string {
  const start = scanner.peek().offset;
  let depth = 0;
  let end = start;
  while (depth > 0 || !stops.includes(scanner.peek().text)) {
    const { kind, text } = scanner.peek();
    if (kind === 'end')
      throw scanner.error(start, `The file ends before the "${stops.at(-1)}" that should follow this.`);
    if (!scanner.match(SKIPPED_TEXT)) scanner.next();
    depth = Math.max(0, depth + Number('(['.includes(text)) - Number(')]'.includes(text)));
    end = scanner.offset;
  }
  return scanner.text.slice(start, end);
}

export function skipStatement(scanner: Scanner): void {
  skipUntil(scanner, [';']);
  scanner.next();
}

/** Calls `read` for each entry of the block that `opening` began, and takes its `end;`. */
export function readBlock(scanner: Scanner, opening: Token, read: () => void): void {
  while (!acceptKeyword(scanner, 'end')) {
    if (scanner.peek().kind === 'end') throw scanner.error(opening.offset, `This ${opening.text} block has no "end;".`);
    if (!scanner.accept(';')) read();
  }
  if (scanner.peek().kind !== 'end') scanner.expect(';', 'A block closes with "end;".');
}

export interface Option {
  readonly offset: number;
  /** As written, without its quotes. It is empty for an option that has none. */
  readonly value: string;
}

/** Reads `(name, name = value, …)` if it is there. Names come back in lower case. */
export function readOptions(scanner: Scanner, [open, close] = '()'): Map<string, Option> {
  const options = new Map<string, Option>();
  if (!scanner.accept(open)) return options;
  while (!scanner.accept(close)) {
    const { text, offset } = scanner.name(`an option or "${close}"`);
    const assigned = scanner.accept('=');
    const quoted = assigned ? scanner.match(QUOTED) : undefined;
    const value = quoted ? (quoted[1] ?? quoted[2]) : assigned ? skipUntil(scanner, [',', ';', close]) : '';
    options.set(text.toLowerCase(), { offset, value });
    scanner.accept(',');
  }
  return options;
}

/** Reads names, with or without commas, up to and including a ";". */
export function readNames(scanner: Scanner, each: (name: Token) => void): void {
  while (!scanner.accept(';')) {
    if (!scanner.accept(','))
      each(
        scanner.name('a name or ";"', 'A name holds only letters, digits and _, and a list of names ends with ";".'),
      );
  }
}
