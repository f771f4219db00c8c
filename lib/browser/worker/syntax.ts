// Reads a cell: its syntax tree, its scopes, and what each statement does to the names around it.
import { type AnyNode, type Program, parse } from 'acorn';
import { analyze, type Scope } from 'eslint-scope';
import { transform } from 'sucrase';

/** One mention of a variable. `init` marks the one that gives it its first value. */
export interface Reference {
  readonly identifier: { readonly name: string };
  readonly init: boolean;
  isWrite(): boolean;
}

/** A cell that is not TypeScript. */
export class CompileError extends Error {
  override readonly name: string = 'CompileError';

  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

/** The methods by which lists, maps, sets, matrices, iterators and random streams change themselves. */
const CHANGING_METHOD =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set\w*|add|delete|clear|next|uniform|normals?)$/;

export const holds = (outer: AnyNode, inner: object): boolean =>
  outer.start <= (inner as AnyNode).start && (inner as AnyNode).end <= outer.end;

/** A cell without its types, with every line where it was. */
export class Syntax {
  readonly script: string;
  readonly program: Program;
  readonly scopes: readonly Scope[];
  /** The scope of the cell's top level. */
  readonly top: Scope;
  /** Every node, with the one that holds it. */
  readonly parents = new Map<AnyNode, AnyNode | undefined>();

  constructor(source: string) {
    try {
      // A later cell may use an import that this one does not.
      const options = { keepUnusedImports: true, disableESTransforms: true };
      this.script = transform(source, { transforms: ['typescript'], ...options }).code;
      this.program = parse(this.script, { ecmaVersion: 'latest', sourceType: 'module', ranges: true });
    } catch (error) {
      const { message, loc } = error as Error & { loc?: { line: number } };
      throw new CompileError(message.replace(/ \(\d+:\d+\)$/, ''), loc?.line);
    }
    this.scopes = analyze(this.program as never, { ecmaVersion: 2022, sourceType: 'module' }).scopes;
    this.top = this.scopes.find(({ type }) => type === 'module') as Scope;
    this.visit(this.program);
  }

  private visit(node: AnyNode, parent?: AnyNode): void {
    this.parents.set(node, parent);
    for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') this.visit(child, node);
  }

  /** The top-level names that a node declares. */
  declaredIn(node: AnyNode): string[] {
    return this.top.variables
      .filter((one) => one.identifiers.some((name) => holds(node, name)))
      .map(({ name }) => name);
  }

  /** Where a node mentions a top-level name, of this cell or of another. */
  referencesIn(node: AnyNode): Reference[] {
    const all = [...this.top.through, ...this.top.variables.flatMap(({ references }) => references)];
    return all.filter(({ identifier, init }) => !init && holds(node, identifier));
  }

  /** The operator by which a reference assigns to its variable or to a member of it, if it does. */
  assignmentOf(reference: Reference): string | undefined {
    const { member, user } = this.useOf(reference);
    const isTarget =
      user?.type === 'UpdateExpression' || (user?.type === 'AssignmentExpression' && user.left === member);
    return isTarget ? user.operator : undefined;
  }

  /** Whether a reference assigns, or calls a method such as `push`. */
  changes(reference: Reference): boolean {
    const { member, user } = this.useOf(reference);
    const isCall = user?.type === 'CallExpression' && user.callee === member && member.type === 'MemberExpression';
    const method = isCall && member.property.type === 'Identifier' ? member.property.name : '';
    const isWrite = reference.isWrite() && !reference.init;
    return isWrite || this.assignmentOf(reference) !== undefined || CHANGING_METHOD.test(method);
  }

  /** For `a` in `a.b[c] = 1`, the member `a.b[c]` and the assignment that uses it. */
  private useOf({ identifier }: Reference): { member: AnyNode; user?: AnyNode } {
    let member = identifier as unknown as AnyNode;
    let user = this.parents.get(member);
    while (user?.type === 'MemberExpression' && user.object === member) [member, user] = [user, this.parents.get(user)];
    return { member, user };
  }
}
