import { dirname, isAbsolute, join, resolve } from 'pathe';
import { InputError } from '../../../support/errors';
import { suggestion } from '../../../support/spelling';
import { describeOrigin, isFile, MOST_CHARACTERS, type Origin, readSource } from '../source';
import { type MacroNode, nodeError, parseDirectives, scannerOf } from './directives';
import { Environment } from './environment';
import { FormulaParser, iterate } from './formula';
import { asBoolean, asString, format, MacroError, MOST_NESTING, type Value } from './values';

/** A text with its macros expanded, and the origin of each of its lines. */
export interface Expansion {
  readonly text: string;
  readonly origins: readonly Origin[];
  /** Sentences about the caller's definitions that had no effect. */
  readonly remarks: readonly string[];
}

const MOST_INCLUDES = 1000;
const MOST_LINES = 500_000;
/** Parsing a directive costs one step for this many characters. */
const CHARACTERS_PER_STEP = 4;

class Expander {
  readonly environment = new Environment();
  readonly lines: string[] = [];
  readonly origins: Origin[] = [];
  /** The caller's definitions, and where the file gives one of them another value. */
  readonly given = new Map<string, Value>();
  readonly overridden = new Map<string, Origin>();
  private readonly folders: string[];
  private readonly including: string[] = [];
  private characters = 0;
  private includes = 0;
  private nesting = 0;

  constructor(folder: string) {
    this.folders = [folder];
  }

  run(nodes: readonly MacroNode[]): void {
    this.nesting++;
    for (const node of nodes) {
      this.at(node, () => {
        if (this.nesting > MOST_NESTING + 1)
          throw new MacroError(`Directives and includes nest more than ${MOST_NESTING} deep.`);
        if (node.directive) this.obey(node);
        else this.emit(node);
      });
    }
    this.nesting--;
  }

  private at<Result>(node: MacroNode, action: () => Result): Result {
    try {
      this.environment.budget.spend(1 + (node.text.includes('@') ? node.text.length / CHARACTERS_PER_STEP : 0));
      return action();
    } catch (error) {
      throw error instanceof MacroError ? nodeError(node, error.message) : error;
    }
  }

  private count(characters: number): void {
    this.characters += characters;
    if (this.characters > MOST_CHARACTERS || this.lines.length >= MOST_LINES) {
      throw new MacroError(`The expanded text passes the limit of ${MOST_CHARACTERS / 1e6} MB or ${MOST_LINES} lines.`);
    }
  }

  private emit(node: MacroNode): void {
    const { text } = node;
    let line = '';
    let done = 0;
    for (let start = text.indexOf('@{'); start >= 0; start = text.indexOf('@{', done)) {
      try {
        const scanner = scannerOf(node, start + 2);
        const formula = new FormulaParser(scanner).formula();
        scanner.expect('}');
        line += text.slice(done, start) + format(this.environment.evaluate(formula), this.environment.budget);
        done = scanner.offset;
      } catch (error) {
        if (/^\s*(\/\/|%)/.test(text) && (error instanceof MacroError || error instanceof InputError)) break;
        throw error instanceof MacroError ? nodeError(node, error.message, start) : error;
      }
    }
    line += text.slice(done);
    this.count(line.length);
    this.lines.push(line);
    this.origins.push(node.origin);
  }

  /** Reads the whole argument of a directive. */
  private argument<Result>(
    node: MacroNode,
    read: (parser: FormulaParser) => Result,
    scanner = scannerOf(node),
  ): Result {
    const result = read(new FormulaParser(scanner));
    scanner.accept(';');
    const advice = scanner.peek().text === '=' ? 'A comparison is written "==".' : '';
    if (scanner.peek().kind !== 'end') throw scanner.unexpected('the end of the line', advice);
    return result;
  }

  private value(node: MacroNode): Value {
    return this.environment.evaluate(this.argument(node, (parser) => parser.formula()));
  }

  private obey(node: MacroNode): void {
    const { directive } = node;
    if (directive === 'define') this.define(node);
    else if (directive === 'include') this.include(node);
    else if (directive === 'includepath') this.addFolder(asString(this.value(node)));
    else if (directive === 'error')
      throw new MacroError(`The file stops itself: ${format(this.value(node), this.environment.budget)}`);
    else if (directive === 'for') {
      const passes = iterate(
        this.argument(node, (parser) => parser.loop()),
        this.environment,
      );
      while (!passes.next().done) this.run(node.body);
    } else if (directive.startsWith('if')) {
      let branch: MacroNode | undefined = node;
      while (branch && !this.holds(branch)) branch = branch.otherwise;
      this.run(branch?.body ?? []);
    }
  }

  private holds(branch: MacroNode): boolean {
    return this.at(branch, () => {
      if (branch.directive === 'else') return this.argument(branch, () => true);
      if (!branch.directive.endsWith('def')) return asBoolean(this.value(branch));
      const [name] = this.argument(branch, (parser) => parser.names());
      return this.environment.isDefined(name) === (branch.directive === 'ifdef');
    });
  }

  private define(node: MacroNode): void {
    const scanner = scannerOf(node);
    const name = scanner.name().text;
    const parameters = scanner.peek().text === '(' ? new FormulaParser(scanner).names() : undefined;
    const body = this.argument(node, (parser) => (scanner.accept('=') ? parser.formula() : (): Value => 1), scanner);
    if (parameters) return void this.environment.functions.set(name, { parameters, body });
    // A definition that builds on the caller's value, as in n = n + 1, does not override it.
    const { unread } = this.environment;
    const wasRead = !unread.has(name);
    unread.add(name);
    const value = this.environment.evaluate(body);
    const ignores = unread.has(name) && JSON.stringify(value) !== JSON.stringify(this.given.get(name));
    if (this.given.has(name) && ignores && !this.overridden.has(name)) this.overridden.set(name, node.origin);
    if (wasRead || ignores) unread.delete(name);
    this.environment.variables.set(name, value);
  }

  private addFolder(path: string): void {
    const folder = isAbsolute(path) ? path : join(this.folders[0], path);
    if (!this.folders.includes(folder) && this.folders.push(folder) > MOST_NESTING) {
      throw new MacroError(`There may be at most ${MOST_NESTING} include paths.`);
    }
  }

  private include(node: MacroNode): void {
    const name = asString(this.value(node)).replaceAll('\\', '/');
    const folders = [...this.folders, dirname(node.origin.file)];
    const file = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isFile);
    if (!file)
      throw new MacroError(`There is no file "${name}" to include. Put it beside the model, or add an @#includepath.`);
    if (this.including.includes(resolve(file))) throw new MacroError(`"${name}" includes itself.`);
    if (++this.includes > MOST_INCLUDES) throw new MacroError(`There may be at most ${MOST_INCLUDES} includes.`);
    const source = readSource(file);
    this.environment.budget.spend(source.length / CHARACTERS_PER_STEP);
    this.including.push(resolve(file));
    this.run(parseDirectives(source, file));
    this.including.pop();
  }
}

/** The `-Dname=value` options of a first line such as `// --+ options: -Dx=1 +--`, as directives. */
function firstLineDefinitions(source: string): string {
  const options = /^\s*\/\/\s*--\+\s*options:(.*?)\+--/.exec(source.slice(0, 2000))?.[1] ?? '';
  return Array.from(options.matchAll(/(?<![^\s,])-D([^\s,]+)/g), ([, definition]) => `@#define ${definition}`).join(
    '\n',
  );
}

/** Runs Dynare's macro processor on the text of `file`. `defined` are the macro variables that are set beforehand. */
export function expandMacros(source: string, file: string, defined: Readonly<Record<string, Value>> = {}): Expansion {
  const expander = new Expander(dirname(file));
  expander.run(parseDirectives(firstLineDefinitions(source), file).filter(({ directive }) => directive));
  const { environment, given, overridden } = expander;
  for (const [name, value] of Object.entries(defined)) {
    given.set(name, value);
    environment.variables.set(name, value);
    environment.unread.add(name);
  }
  expander.run(parseDirectives(source, file));
  const remarks = [...given.keys()].flatMap((name) => {
    const origin = overridden.get(name);
    if (origin) {
      const place = origin.file === file ? `line ${origin.line}` : describeOrigin(origin);
      return `The file's own @#define of ${name} (${place}) wins over yours, as in Dynare. Put it inside @#ifndef ${name}.`;
    }
    const others = [...environment.variables.keys()].filter((other) => other !== name);
    return environment.unread.has(name)
      ? `The macro variable ${name} that you define is never read.${suggestion(name, others)}`
      : [];
  });
  return { text: expander.lines.join('\n'), origins: expander.origins, remarks };
}
