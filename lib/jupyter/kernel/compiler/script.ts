import { SourceMap, type SourceMapping } from 'node:module';
import type * as TypeScript from '@tslab/typescript-for-tslab';
import { lazy } from '../../../support/lazy';
import { HOOKS } from '../threads';
import type { Emitted } from '../tslab-internals';
import { ts } from './typescript-internals';

/** From a place in compiled code, counted from 0, to the line of its source, counted from 1. */
export type LineFinder = (line: number, column: number) => number;

export interface Translation {
  readonly code: string;
  /** The names in its `export { … }`. */
  readonly declared: readonly string[];
  /** Whether it has `await` at its top level. */
  readonly awaits: boolean;
  readonly sourceLine: LineFinder;
}

const { factory } = ts;
const INLINE_MAP = /\n?\/\/# sourceMappingURL=data:application\/json;base64,([\w+/=]+)\s*$/;

/** These agree with the options under which tslab checks a cell. */
const OPTIONS: TypeScript.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.CommonJS,
  newLine: ts.NewLineKind.LineFeed,
  esModuleInterop: true,
  experimentalDecorators: true,
  noImplicitUseStrict: true,
  inlineSourceMap: true,
};

/** Parts code from its source map. With no map, every place stands for itself. */
function splitMap(text: string): { code: string; origin(line: number, column: number): [number, number] } {
  const found = INLINE_MAP.exec(text);
  if (!found) return { code: text, origin: (line, column) => [line, column] };
  const map = lazy(() => new SourceMap(JSON.parse(Buffer.from(found[1], 'base64').toString())));
  return {
    code: text.slice(0, found.index),
    origin(line, column) {
      const { originalLine = line, originalColumn = column } = map().findEntry(line, column) as Partial<SourceMapping>;
      return [originalLine, originalColumn];
    },
  };
}

const hook = (name: string): TypeScript.Expression =>
  factory.createPropertyAccessExpression(factory.createIdentifier(HOOKS), name);

const callHook = (name: string, value: TypeScript.Expression): TypeScript.Expression =>
  factory.createCallExpression(hook(name), undefined, [value]);

/** Sends every `await` through the hooks, so that a cell that was stopped while it waited does not go on. */
const guardAwaits: TypeScript.TransformerFactory<TypeScript.SourceFile> = (context) => {
  const visit = (original: TypeScript.Node): TypeScript.Node => {
    const node = ts.visitEachChild(original, visit, context);
    if (ts.isAwaitExpression(node)) {
      const waited = callHook('resume', factory.updateAwaitExpression(node, callHook('suspend', node.expression)));
      return factory.createParenthesizedExpression(waited);
    }
    if (!ts.isForOfStatement(node) || !node.awaitModifier) return node;
    const items = callHook('iterate', node.expression);
    return factory.updateForOfStatement(node, node.awaitModifier, node.initializer, items, node.statement);
  };
  return (file) => ts.visitEachChild(file, visit, context);
};

function hasAwait(node: TypeScript.Node): boolean {
  if (ts.isAwaitExpression(node) || (ts.isForOfStatement(node) && node.awaitModifier)) return true;
  return !ts.isFunctionLike(node) && (ts.forEachChild(node, hasAwait) ?? false);
}

function exportedNames(statement: TypeScript.Statement): string[] {
  const clause = ts.isExportDeclaration(statement) ? statement.exportClause : undefined;
  return clause && ts.isNamedExports(clause) ? clause.elements.map(({ name }) => name.text) : [];
}

function namesIn(name: TypeScript.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return [...name.elements].flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}

/** The names that a plain `let` or `var` statement declares. */
function assignableNames(statement: TypeScript.Statement): string[] {
  if (!ts.isVariableStatement(statement) || statement.modifiers?.length) return [];
  const { flags, declarations } = statement.declarationList;
  return flags & ts.NodeFlags.Const ? [] : declarations.flatMap(({ name }) => namesIn(name));
}

/** `hooks.share(exports, 'x', () => x, ($x) => x = $x)` */
function sharingOf(name: string): TypeScript.Statement {
  const [variable, value] = [name, `$${name}`].map((text) => factory.createIdentifier(text));
  const arrow = (parameters: TypeScript.ParameterDeclaration[], body: TypeScript.Expression): TypeScript.Expression =>
    factory.createArrowFunction(undefined, undefined, parameters, undefined, undefined, body);
  const call = factory.createCallExpression(hook('share'), undefined, [
    factory.createIdentifier('exports'),
    factory.createStringLiteral(name),
    arrow([], variable),
    arrow([factory.createParameterDeclaration(undefined, undefined, value)], factory.createAssignment(variable, value)),
  ]);
  return factory.createExpressionStatement(call);
}

/** An export is a copy, which a later cell would assign to in vain. So a cell's `let` and `var` are shared instead. */
function shareAssignable(file: TypeScript.SourceFile): TypeScript.SourceFile {
  const shared = new Set(file.statements.flatMap(assignableNames));
  const statements = file.statements.flatMap((statement): TypeScript.Statement[] => {
    const clause = ts.isExportDeclaration(statement) && !statement.moduleSpecifier && statement.exportClause;
    if (!clause || !ts.isNamedExports(clause)) return [statement, ...assignableNames(statement).map(sharingOf)];
    const others = clause.elements.filter(({ name }) => !shared.has(name.text));
    if (others.length === clause.elements.length) return [statement];
    return [factory.createExportDeclaration(undefined, false, factory.createNamedExports(others))];
  });
  return factory.updateSourceFile(file, statements);
}

/** Has each top-level statement note its line, for the failures that come with no stack trace. */
function markStatements(file: TypeScript.SourceFile, sourceLine: LineFinder): TypeScript.SourceFile {
  const statements = file.statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) return [statement];
    const { line, character } = file.getLineAndCharacterOfPosition(statement.getStart(file));
    const mark = factory.createAssignment(hook('statement'), factory.createNumericLiteral(sourceLine(line, character)));
    return [factory.createExpressionStatement(mark), statement];
  });
  return factory.updateSourceFile(file, statements);
}

/** Turns a cell's or a file's module into a script that the main thread can run. Any types in it are removed. */
export function translate(module: Emitted, kind: 'cell' | 'file'): Translation {
  const input = splitMap(module.code);
  const inputLine: LineFinder = (line, column) => Math.max(1, input.origin(line, column)[0] + 1 - module.prefixLines);
  let declared: string[] = [];
  let awaits = false;
  const readCell = (file: TypeScript.SourceFile): TypeScript.SourceFile => {
    declared = file.statements.flatMap(exportedNames);
    awaits = hasAwait(file);
    return shareAssignable(markStatements(file, inputLine));
  };
  const before = kind === 'cell' ? [() => readCell, guardAwaits] : [guardAwaits];
  const { outputText } = ts.transpileModule(input.code, { compilerOptions: OPTIONS, transformers: { before } });
  const { code, origin } = splitMap(outputText);
  return {
    // In a cell, an import becomes an ordinary variable, which a later cell may declare again.
    code: kind === 'cell' ? code.replace(/^Object\.defineProperty\((?=exports, )/gm, `${HOOKS}.define(`) : code,
    declared,
    awaits,
    sourceLine: (line, column) => inputLine(...origin(line, column)),
  };
}
