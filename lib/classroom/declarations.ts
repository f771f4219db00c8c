// The only use of a compiler in grading, outside the kernel. It reads code and runs none.
import type * as TypeScript from '@tslab/typescript-for-tslab';
import type { Statement } from '../jupyter/by-hand';
import { requireFromTslab } from '../jupyter/kernel/packages';
import { lazy } from '../support/lazy';

/** A statement with its text, which includes the comments above it. */
type Written = Statement & { readonly text: string };

const KIT = 'dsge-kit';
/** A longer cell is pasted data, and reading it could take the grader's memory. */
const LONGEST_CELL = 1_000_000;
/** What is only printed or checked is no part of an answer, so a student may compare with the kit there. */
const PRINTS = /^(console\.\w+|check\.\w+|show)$/;

const compiler = lazy(() => requireFromTslab('@tslab/typescript-for-tslab') as typeof TypeScript);

function namesIn(name: TypeScript.Node | undefined): string[] {
  const ts = compiler();
  if (name === undefined) return [];
  if (ts.isIdentifier(name)) return [name.text];
  const isPattern = ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name);
  return isPattern ? [...name.elements].flatMap((element) => namesIn((element as TypeScript.BindingElement).name)) : [];
}

/** The names declared anywhere under a node, other than inside its functions. */
function localsOf(scope: TypeScript.Node): string[] {
  const ts = compiler();
  const names: string[] = [];
  const visit = (node: TypeScript.Node): void => {
    const isVariable = ts.isVariableDeclaration(node) || ts.isParameter(node);
    if (isVariable || ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) names.push(...namesIn(node.name));
    if (!ts.isFunctionLike(node)) ts.forEachChild(node, visit);
  };
  ts.forEachChild(scope, visit);
  return names;
}

function isKit(specifier: TypeScript.Node | undefined): boolean {
  return specifier !== undefined && compiler().isStringLiteralLike(specifier) && specifier.text.split('/')[0] === KIT;
}

/** Each imported name is a statement of its own, so that using one does not count as using the others. */
function importStatements({ importClause: clause, moduleSpecifier }: TypeScript.ImportDeclaration): Written[] {
  const bindings = clause?.namedBindings;
  const isList = bindings !== undefined && compiler().isNamedImports(bindings);
  const whole = [...namesIn(clause?.name), ...(isList ? [] : namesIn(bindings?.name))];
  const named = isList ? bindings.elements : [];
  return [
    ...whole.map((local) => ({ local, exported: KIT })),
    ...named.map(({ name, propertyName = name }) => ({ local: name.text, exported: propertyName.text })),
  ].map(({ local, exported }) => {
    return { declares: [local], changes: [], uses: [], imports: isKit(moduleSpecifier) ? [exported] : [], text: '' };
  });
}

function statementOf(root: TypeScript.Node, declares: string[], text: string, skipsPrints: boolean): Written {
  const ts = compiler();
  const uses = new Set<string>();
  const changes = new Set<string>();
  const imports = new Set<string>();
  const visit = (node: TypeScript.Node, outer: readonly string[]): void => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return;
    const locals = node === root || ts.isFunctionLike(node) ? [...outer, ...localsOf(node)] : outer;
    if (ts.isIdentifier(node)) {
      const { name, propertyName } = node.parent as { name?: TypeScript.Node; propertyName?: TypeScript.Node };
      const isLabel = (name === node && !ts.isShorthandPropertyAssignment(node.parent)) || propertyName === node;
      if (!isLabel && !locals.includes(node.text)) uses.add(node.text);
    } else if (ts.isCallExpression(node)) {
      if (skipsPrints && ts.isExpressionStatement(node.parent) && PRINTS.test(node.expression.getText())) return;
      if (isKit(node.arguments[0])) imports.add(KIT);
    } else if (ts.isExternalModuleReference(node)) {
      if (isKit(node.expression)) imports.add(KIT);
    } else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
      const target = /^[\p{L}\d_$]+/u.exec(node.left.getText())?.[0];
      if (target !== undefined && !locals.includes(target)) changes.add(target);
    }
    ts.forEachChild(node, (child) => visit(child, locals));
  };
  visit(root, []);
  return { declares, changes: [...changes], uses: [...uses], imports: [...imports], text };
}

/** The top-level statements of a cell. With `skipsPrints`, what they only print or check is left out. */
export function statementsOf(source: string, { skipsPrints = false } = {}): Written[] {
  if (source.length > LONGEST_CELL) return [];
  const ts = compiler();
  const split = (node: TypeScript.Statement): Written[] => {
    if (ts.isImportDeclaration(node)) return importStatements(node);
    const text = node.getFullText();
    if (ts.isVariableStatement(node)) {
      return node.declarationList.declarations.map((one) => statementOf(one, namesIn(one.name), text, skipsPrints));
    }
    const isNamed = ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) || ts.isImportEqualsDeclaration(node);
    return [statementOf(node, isNamed ? namesIn(node.name) : [], text, skipsPrints)];
  };
  try {
    return ts.createSourceFile('cell.ts', source, ts.ScriptTarget.Latest, true).statements.flatMap(split);
  } catch (error) {
    if (error instanceof RangeError) return []; // Nested too deeply to read, and so to compile.
    throw error;
  }
}

/** The names from other statements that a cell mentions. */
export function namesUsedIn(source: string): string[] {
  return statementsOf(source).flatMap(({ uses }) => uses);
}

/** Whether a text, read as code, declares one of these names. */
export function declaresAny(source: string, names: readonly string[]): boolean {
  if (!names.some((name) => source.includes(name))) return false;
  return statementsOf(source).some(({ declares }) => declares.some((name) => names.includes(name)));
}

/** A TypeScript file as one that Node can `require`. */
export function asJavaScript(source: string): string {
  const { transpile, ModuleKind, ScriptTarget } = compiler();
  return transpile(source, { module: ModuleKind.CommonJS, target: ScriptTarget.ES2022, esModuleInterop: true });
}
