import type { Place, Source } from '../compiler/cell-compiler';
import { withCellsNames } from '../compiler/reserved';
import type { Failure } from '../protocol';
import type { Thrown } from '../threads';
import type { Diagnostic } from '../tslab-internals';

const MOST_PLACES = 12;
const MOST_DIAGNOSTICS = 20;
const LONGEST_QUOTE = 160;

const red = (text: string): string => `\x1b[1;31m${text}\x1b[0m`;
const green = (text: string): string => `\x1b[32m${text}\x1b[0m`;

/** The name that the user gave a function, from V8's words for a call such as `Object.price [as p]`. */
function functionName(call: string = ''): string | undefined {
  return /^(?:\S*\.)?([\p{ID_Continue}$#]+)(?: \[as .*)?$/u.exec(call)?.[1];
}

/**
 * Words the failures of one cell. Under Jupyter they are in colour and quote their lines. A headless run's are plain,
 * and quote nothing, since a grader's cell may hold hidden tests.
 */
export class Tracebacks {
  constructor(
    private readonly cell: Source,
    private readonly headless: boolean,
  ) {}

  /** `places` are those of the calls in the user's code, innermost first. */
  ofThrown({ name, message: compiled, statement }: Thrown, places: readonly Place[] = []): Failure {
    const message = withCellsNames(compiled);
    const reachesCell = places.some(({ cell, inFunction }) => cell === this.cell && !functionName(inFunction));
    const all = reachesCell || statement === undefined ? places : [...places, { cell: this.cell, line: statement }];
    // A recursion repeats its lines.
    const calls = [...new Map(all.map((place) => [this.describe(place), place]))];
    const listed = calls.length > MOST_PLACES ? [...calls.slice(0, MOST_PLACES - 1), ...calls.slice(-1)] : calls;
    const lines = listed.flatMap(([words, place]) => [words, ...this.quote(place)]);
    return { ename: name, evalue: message, traceback: [this.heading(name, message), ...lines] };
  }

  ofDiagnostics(diagnostics: readonly Diagnostic[]): Failure {
    const ename = 'CompileError';
    // The reasons for an error follow it, at the same place.
    const errors: (Diagnostic & { words: string })[] = [];
    for (const diagnostic of diagnostics) {
      const { fileName, start, end } = diagnostic;
      const messageText = withCellsNames(diagnostic.messageText);
      const last = errors.at(-1);
      if (last?.start.offset === start.offset && last.end.offset === end.offset) last.words += `\n  ${messageText}`;
      else {
        const where = `${fileName ? `${fileName} ` : ''}${start.line + 1}:${start.character + 1}`;
        errors.push({ ...diagnostic, words: `${where} - ${messageText}` });
      }
    }
    const traceback = errors.slice(0, MOST_DIAGNOSTICS).flatMap(({ fileName, start, end, words }) => {
      const place = { line: start.line + 1, ...(fileName ? { file: fileName } : { cell: this.cell }) };
      const span = { from: start.character, length: end.offset - start.offset };
      return [this.heading(ename, words), this.describe(place), ...this.quote(place, span)];
    });
    if (errors.length > MOST_DIAGNOSTICS) traceback.push(`and ${errors.length - MOST_DIAGNOSTICS} more errors`);
    return { ename, evalue: errors.map(({ words }) => words).join('\n'), traceback };
  }

  private heading(name: string, message: string): string {
    return `${this.headless ? name : red(name)}: ${message}`;
  }

  private describe({ line, cell, file, inFunction }: Place): string {
    const owner = cell === this.cell ? '' : ` of ${file ?? `In [${cell?.count}]`}`;
    const name = functionName(inFunction);
    const words = `at line ${line}${owner}${name ? `, in ${name}` : ''}`;
    return `    ${this.headless ? words : green(words)}`;
  }

  private quote({ line, cell }: Place, span?: { from: number; length: number }): string[] {
    const text = cell?.text.split(/\r\n?|[\n\u2028\u2029]/)[line - 1]?.slice(0, LONGEST_QUOTE);
    if (this.headless || !text?.trim()) return [];
    const indent = text.length - text.trimStart().length;
    const quoted = `      ${text.trim()}`;
    if (!span || span.from < indent || span.from > text.length) return [quoted];
    const underline = '~'.repeat(Math.max(1, Math.min(span.length, text.length - span.from)));
    return [quoted, `      ${' '.repeat(span.from - indent)}${red(underline)}`];
  }
}
