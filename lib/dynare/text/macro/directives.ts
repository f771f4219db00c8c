import type { InputError } from '../../../support/errors';
import { suggestion } from '../../../support/spelling';
import { Scanner } from '../../../model/scanner';
import { describeOrigin, type Origin, splitLines } from '../source';
import { MOST_NESTING } from './values';

/** A line of text, or a directive with the lines that it governs. */
export interface MacroNode {
  readonly origin: Origin;
  readonly text: string;
  /** In lower case, and empty for a line of text. */
  readonly directive: string;
  /** Where the directive's argument starts in `text`. */
  readonly start: number;
  readonly body: MacroNode[];
  /** The `@#elseif` or `@#else` that follows this branch. */
  otherwise?: MacroNode;
}

const OPENERS = ['if', 'ifdef', 'ifndef', 'for'];
const CLOSERS = ['elseif', 'else', 'endif', 'endfor'];
const DIRECTIVES = [
  ...OPENERS,
  ...CLOSERS,
  'define',
  'include',
  'includepath',
  'echo',
  'echomacrovars',
  'error',
  'line',
];
const CONTINUED = /\\\\\s*(\/\/.*)?$/;

/** A scanner of one node's text, placed at `offset`. */
export function scannerOf({ text, origin, start }: MacroNode, offset = start): Scanner {
  return Object.assign(new Scanner(text, () => describeOrigin(origin)), { offset });
}

export function nodeError(node: MacroNode, message: string, offset = Math.max(0, node.text.indexOf('@'))): InputError {
  return scannerOf(node).error(offset, message);
}

function* flatNodes(source: string, file: string): Generator<MacroNode> {
  const lines = splitLines(source, file);
  for (let i = 0; i < lines.length; i++) {
    const origin = { file, line: i + 1 };
    const head = /^\s*@#\s*([A-Za-z]*)/.exec(lines[i]);
    let text = '';
    while (head && i + 1 < lines.length && CONTINUED.test(lines[i])) text += lines[i++].replace(CONTINUED, ' ');
    const node = {
      origin,
      text: text + lines[i],
      directive: head?.[1].toLowerCase() ?? '',
      start: head?.[0].length ?? 0,
      body: [],
    };
    if (head && !DIRECTIVES.includes(node.directive)) {
      throw nodeError(node, `Unknown directive "@#${head[1]}".${suggestion(head[1], DIRECTIVES)}`);
    }
    yield node;
  }
}

/** The lines of a file, nested by their `@#if` and `@#for`. */
export function parseDirectives(source: string, file: string): MacroNode[] {
  const top: MacroNode[] = [];
  const open: { first: MacroNode; last: MacroNode }[] = [];
  const closerOf = ({ directive }: MacroNode): string => (directive === 'for' ? 'endfor' : 'endif');
  for (const node of flatNodes(source, file)) {
    const inner = open.at(-1);
    if (!CLOSERS.includes(node.directive)) {
      (inner?.last.body ?? top).push(node);
      if (OPENERS.includes(node.directive) && open.push({ first: node, last: node }) > MOST_NESTING) {
        throw nodeError(node, `Directives nest more than ${MOST_NESTING} deep.`);
      }
    } else if (!inner) {
      throw nodeError(
        node,
        `This @#${node.directive} has no @#${node.directive === 'endfor' ? 'for' : 'if'} before it.`,
      );
    } else if (node.directive === closerOf(inner.first)) {
      open.pop();
    } else if (node.directive.startsWith('end') || ['for', 'else'].includes(inner.last.directive)) {
      const { directive, origin } = inner.last;
      throw nodeError(node, `Expected @#${closerOf(inner.first)}, to close the @#${directive} of line ${origin.line}.`);
    } else {
      inner.last = inner.last.otherwise = node;
    }
  }
  const unclosed = open.at(-1)?.first;
  if (unclosed) throw nodeError(unclosed, `This @#${unclosed.directive} has no @#${closerOf(unclosed)}.`);
  return top;
}
