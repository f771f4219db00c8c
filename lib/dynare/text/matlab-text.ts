/** One MATLAB statement. It is only ever looked at, never run. */
export interface MatlabStatement {
  readonly offset: number;
  /** As written, with comments and continuations blanked, so that positions hold. */
  readonly text: string;
  /** The same with the insides of strings, (…) and {…} left out. */
  readonly outline: string;
  /** Whether a semicolon closed it. */
  readonly closed: boolean;
}

const BLANK = /\.\.\.[^\n]*\n?|(?:%|\/\/|#)[^\n]*|\/\*[^]*?(?:\*\/|$)/y;
const STRING = /'[^'\n]*'?|"[^"\n]*"?/y;
const WORD = /\w+|[^]/y;

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0];
}

/**
 * The statements of the MATLAB line at `start`, and where it ends. A line goes on after `...` and inside […] or {…};
 * `open` tells that the text ended inside one.
 */
export function readMatlabLine(
  source: string,
  start: number,
): { statements: MatlabStatement[]; end: number; open: boolean } {
  const statements: MatlabStatement[] = [];
  let at = start;
  let afterString = false;
  // The statement so far.
  let offset = start;
  let text = '';
  let outline = '';
  // How many brackets of each kind are open.
  let round = 0;
  let square = 0;
  let curly = 0;
  const finish = (closed: boolean): void => {
    const indent = text.length - text.trimStart().length;
    if (text.trim()) statements.push({ offset: offset + indent, text: text.trim(), outline: outline.trim(), closed });
    offset = at;
    text = outline = '';
  };
  while (at < source.length && (source[at] !== '\n' || square + curly > 0)) {
    // A quote straight after a value is a transpose.
    const transposes: boolean = source[at] === "'" && at > start && !afterString && /[\w)\]}.']/.test(source[at - 1]);
    const blank = matchAt(BLANK, source, at);
    const string: string | undefined = transposes ? undefined : matchAt(STRING, source, at);
    const piece = blank ?? string ?? (matchAt(WORD, source, at) as string);
    at += piece.length;
    afterString = string !== undefined;
    if ((piece === ';' || piece === ',') && round + square + curly === 0) {
      finish(piece === ';');
      continue;
    }
    const wasInside = round + curly > 0;
    round = Math.max(0, round + Number(piece === '(') - Number(piece === ')'));
    square = Math.max(0, square + Number(piece === '[') - Number(piece === ']'));
    curly = Math.max(0, curly + Number(piece === '{') - Number(piece === '}'));
    text += blank ? ' '.repeat(piece.length) : piece;
    if (!wasInside && round + curly === 0) outline += blank ? ' ' : string ? "''" : piece;
  }
  finish(false);
  return { statements, end: at, open: square + curly > 0 };
}

/** What a statement assigns: `x`, `M_.params`, or each name of `[a, b] = …`. */
export function targetsOf({ outline }: MatlabStatement): string[] {
  const sides = outline.replace(/^([\w.]+)\s*(\+\+|--)$/, '$1=').split(/[-+*/^]?(?<![=<>~!])=(?!=)/);
  return sides.slice(0, -1).flatMap((side) => {
    const left = side.trimEnd();
    const names = left.slice(left.lastIndexOf('[') + 1).match(/[A-Za-z_][\w.]*/g) ?? [];
    return left.endsWith(']') ? names : names.slice(-1);
  });
}
