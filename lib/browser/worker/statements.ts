// A cell's statements, as the rule for answers by hand needs them. The grader reads the same with TypeScript's parser.
import type { AnyNode } from 'acorn';
import type { Statement } from '../../jupyter/by-hand';
import { CompileError, holds, Syntax } from './syntax';

const KIT = 'dsge-kit';
/** What is only printed or checked is no part of an answer, so a student may compare with the kit there. */
const PRINTS = /^(console\.\w+|check\.\w+|show)$/;

const isKit = (node?: AnyNode): boolean => node?.type === 'Literal' && String(node.value).split('/')[0] === KIT;

function loadsKit(node: AnyNode): boolean {
  return node.type === 'ImportExpression'
    ? isKit(node.source)
    : node.type === 'CallExpression' && isKit(node.arguments[0]);
}

function read(syntax: Syntax, skipsPrints: boolean): Statement[] {
  const nodes = [...syntax.parents.keys()];
  const prints = nodes.filter((node) => {
    const call = skipsPrints && node.type === 'ExpressionStatement' ? node.expression : undefined;
    return call?.type === 'CallExpression' && PRINTS.test(syntax.script.slice(call.callee.start, call.callee.end));
  });
  const counts = (node: object): boolean => !prints.some((print) => holds(print, node));
  const loads = nodes.filter((node) => loadsKit(node) && counts(node));
  const split = (node: AnyNode): Statement[] => {
    if (node.type === 'ExportNamedDeclaration' && node.declaration) return split(node.declaration);
    if (node.type === 'VariableDeclaration') return node.declarations.flatMap(split);
    if (node.type === 'ImportDeclaration') {
      return node.specifiers.map((one) => {
        const exported = one.type === 'ImportSpecifier' && one.imported.type === 'Identifier' ? one.imported.name : KIT;
        return { declares: [one.local.name], changes: [], uses: [], imports: isKit(node.source) ? [exported] : [] };
      });
    }
    const references = syntax.referencesIn(node).filter(({ identifier }) => counts(identifier));
    const uses = references.map(({ identifier }) => identifier.name);
    const changes = uses.filter((_, at) => syntax.assignmentOf(references[at]) === '=');
    const imports = loads.some((load) => holds(node, load)) ? [KIT] : [];
    return [{ declares: syntax.declaredIn(node), changes, uses, imports }];
  };
  return syntax.program.body.flatMap(split);
}

/** The top-level statements of a cell. With `skipsPrints`, what they only print or check is left out. */
export function statementsOf(source: string, { skipsPrints = false } = {}): Statement[] {
  try {
    return read(new Syntax(source), skipsPrints);
  } catch (error) {
    if (error instanceof CompileError) return [];
    throw error;
  }
}
