// Turns a cell into a function, with every line where it was, so that an error can name its line.
import type { AnyNode, Identifier, ImportDeclaration } from 'acorn';
import type { Scope } from 'eslint-scope';
import { CompileError, type Reference, type Syntax } from './syntax';

/** A top-level variable of a cell. Only one that may be assigned has `set`. */
export interface Binding {
  readonly name: string;
  /** Whether the cell defines a class under this name. */
  readonly isClass: boolean;
  get(): unknown;
  set?(value: unknown): void;
}

/** What a compiled cell is given. */
export interface CellContext {
  /** The exports of a module, which must include the `used` names. */
  load(module: string, used?: readonly string[]): unknown;
  /** Passes a variable on to later cells. */
  share(binding: Binding): void;
  /** The value of the cell's last expression. */
  value?: unknown;
}

export interface CompiledCell {
  /** An expression for an asynchronous function of a `CellContext`, the variables of earlier cells and `require`. */
  readonly code: string;
  readonly declared: readonly string[];
  /** For each statement, the names that it gives a value or changes, and those that it mentions. */
  readonly links: readonly { readonly from: readonly string[]; readonly to: readonly string[] }[];
  /** The names from outside the cell to which it assigns. */
  readonly assigned: readonly string[];
}

/** Stands before the last character of a function that may change the local variables of one around it. */
export const STATEFUL_MARK = '/*stateful*/';

/** Changes to a text, by position in the original. */
class Edits {
  private readonly edits: { start: number; end: number; text: string }[] = [];

  constructor(private readonly original: string) {}

  replace({ start, end }: { start: number; end: number }, text: string): void {
    this.edits.push({ start, end, text: text + this.original.slice(start, end).replace(/[^\n]/g, '') });
  }

  insert(at: number, text: string): void {
    this.replace({ start: at, end: at }, text);
  }

  /** Insertions at one place keep their order, and come before a replacement that starts there. */
  apply(): string {
    let result = '';
    let copied = 0;
    for (const { start, end, text } of this.edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      result += this.original.slice(copied, start) + text;
      copied = end;
    }
    return result + this.original.slice(copied);
  }
}

/** An import as a declaration of constants. A name that the module lacks is an error, unless it could be a type. */
function importAsConstants({ source, specifiers }: ImportDeclaration, scope: Scope): string {
  const load = (used: string[] = []): string => `__cell.load(${JSON.stringify(source.value)}, ${JSON.stringify(used)})`;
  const constants = specifiers.map((specifier) => {
    const local = specifier.local.name;
    if (specifier.type === 'ImportNamespaceSpecifier') return `const ${local} = ${load()};`;
    if (specifier.type === 'ImportDefaultSpecifier')
      return `const ${local} = ${load(['default'])}.default ?? ${load()};`;
    const { imported } = specifier;
    const name = imported.type === 'Identifier' ? imported.name : String(imported.value);
    const isValue = scope.set.get(local)?.references.length || /^[a-z]/.test(name);
    return `const ${local} = ${load(isValue ? [name] : [])}[${JSON.stringify(name)}];`;
  });
  return constants.join(' ') || `${load()};`;
}

/** The closures of each function or block whose variables some closure changes. */
function statefulFunctions(syntax: Syntax): Set<AnyNode> {
  const isChangedLater = (scope: Scope): boolean =>
    scope.variables.some(({ references }) =>
      references.some((one) => one.from.variableScope !== scope.variableScope && syntax.changes(one)),
    );
  const inside = (scope: Scope): Scope[] => scope.childScopes.flatMap((child) => [child, ...inside(child)]);
  const closures = syntax.scopes.filter((scope) => scope !== syntax.top && isChangedLater(scope)).flatMap(inside);
  return new Set(closures.filter(({ type }) => type === 'function').map(({ block }) => block as AnyNode));
}

/** The statement that shares a variable. Later cells can assign to all but a constant or an untouched function. */
function sharing(name: string, scope: Scope): string {
  const { defs, references } = scope.set.get(name) as Scope['variables'][number];
  const isLet = defs.some((one) => one.type === 'Variable' && one.parent.kind !== 'const');
  const isAssignable = isLet || references.some((one) => one.isWrite() && !one.init);
  const isClass = defs.some(({ type, node }) => type === 'ClassName' || node.init?.type === 'ClassExpression');
  const set = isAssignable ? `, set: ($${name}) => ${name} = $${name}` : '';
  return `;__cell.share({ name: '${name}', isClass: ${isClass}, get: () => ${name}${set} });`;
}

const namesOf = (references: readonly Reference[]): string[] => [
  ...new Set(references.map(({ identifier }) => identifier.name)),
];

/** In a worker `self` is the global object, so Python's `self.beta = beta` would work here and nowhere else. */
function refuseSelf({ top, script }: Syntax): void {
  const mentions = top.through.filter(({ identifier }) => identifier.name === 'self');
  if (mentions.length === 0 || mentions.some((one) => one.isWrite())) return;
  const line = script.slice(0, (mentions[0].identifier as Identifier).start).split('\n').length;
  throw new CompileError("Cannot find name 'self'.", line);
}

/**
 * Compiles a cell by the kernel's rules. Its declarations are local variables, which it shares with later cells. A name
 * from an `earlier` cell is read and written among the shared variables.
 */
export function compileCell(syntax: Syntax, earlier: (name: string) => boolean): CompiledCell {
  const { script, program, top } = syntax;
  if (!earlier('self')) refuseSelf(syntax);
  const nodes = [...syntax.parents.keys()];
  const edits = new Edits(script);

  const shorthands = new Set(nodes.flatMap((node) => (node.type === 'Property' && node.shorthand ? [node.start] : [])));
  for (const identifier of new Set(top.through.map((reference) => reference.identifier as Identifier))) {
    const { name, start } = identifier;
    if (earlier(name)) edits.replace(identifier, `${shorthands.has(start) ? `${name}: ` : ''}__variables.${name}`);
  }
  for (const node of nodes) {
    if (node.type === 'ImportExpression') edits.replace({ start: node.start, end: node.source.start }, '__cell.load(');
  }

  // The insertions below may meet at one place, so their order matters: what closes comes first.
  for (const node of statefulFunctions(syntax)) {
    const { body } = node as AnyNode & { body: AnyNode };
    if (body.type === 'BlockStatement') edits.insert(body.end - 1, STATEFUL_MARK);
    else {
      edits.insert(script.lastIndexOf('=>', body.start) + 2, '(');
      edits.insert(node.end, `${STATEFUL_MARK})`);
    }
  }
  const links = program.body.map((statement) => {
    if (statement.type === 'ImportDeclaration') edits.replace(statement, importAsConstants(statement, top));
    if (statement.type === 'ExportNamedDeclaration') {
      edits.replace({ start: statement.start, end: statement.declaration?.start ?? statement.end }, '');
    }
    const declared = syntax.declaredIn(statement);
    const references = syntax.referencesIn(statement);
    edits.insert(statement.end, declared.map((name) => sharing(name, top)).join(''));
    const changed = statement.type === 'FunctionDeclaration' ? [] : references.filter((one) => syntax.changes(one));
    return { from: [...declared, ...namesOf(changed)], to: namesOf(references) };
  });
  const last = program.body.at(-1);
  if (last?.type === 'ExpressionStatement') edits.insert(last.start, '__cell.value = ');

  return {
    code: `(async (__cell, __variables, require) => { 'use strict'; ${edits.apply()}\n})`,
    declared: top.variables.map(({ name }) => name),
    links,
    assigned: namesOf(top.through.filter((reference) => reference.isWrite())),
  };
}
