// Compiled code finds the variables of earlier cells on `exports`, which is also what an economist calls sales abroad.
// So a cell's own `exports` is compiled under another name.
import type * as TypeScript from '@tslab/typescript-for-tslab';
import { ts } from './typescript-internals';

const RESERVED = 'exports';
/** As long as the name, so that an error keeps its column. */
const ALIAS = 'export$';

/** How V8 quotes an earlier cell's variable, as in "exports.f is not a function". */
const EARLIER_NAME = /^\(0 , exports\.(\S+)\)|^exports\.(\S+)(?= is not )/;

/** What to write for a mention of the name. A property or a type stays as it is. */
function replacementOf(node: TypeScript.Identifier): string {
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node ? `${RESERVED}: ${ALIAS}` : ALIAS;
  if (ts.isImportSpecifier(parent) || ts.isBindingElement(parent)) {
    if (parent.propertyName === node) return RESERVED;
    if (parent.propertyName || parent.name !== node) return ALIAS;
    if (ts.isImportSpecifier(parent)) return `${RESERVED} as ${ALIAS}`;
    return ts.isObjectBindingPattern(parent.parent) && !parent.dotDotDotToken ? `${RESERVED}: ${ALIAS}` : ALIAS;
  }
  if (ts.isQualifiedName(parent)) return parent.right === node ? RESERVED : ALIAS;
  const hasProperty =
    ts.isPropertyAccessExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent) ||
    ts.isEnumMember(parent);
  return hasProperty && parent.name === node ? RESERVED : ALIAS;
}

/** A cell in which no variable has the reserved name. */
export function withAlias(source: string): string {
  if (!source.includes(RESERVED)) return source;
  const found: TypeScript.Identifier[] = [];
  const visit = (node: TypeScript.Node): void => {
    if (ts.isIdentifier(node) && node.text === RESERVED) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('cell.ts', source, ts.ScriptTarget.ES2022, true));
  return found.reduceRight(
    (text, node) => text.slice(0, node.getStart()) + replacementOf(node) + text.slice(node.end),
    source,
  );
}

/** A message about compiled code, in the names of the cell. */
export function withCellsNames(message: string): string {
  return message.replace(EARLIER_NAME, '$1$2').replaceAll(ALIAS, RESERVED);
}
