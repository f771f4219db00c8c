// What the LaTeX of tables and of models share.
import { digest } from '../../support/digest';

/** Each package, and what in the kit's LaTeX needs it. */
const PACKAGES = {
  booktabs: /\\toprule/,
  amsmath: /\\boldsymbol|\\begin\{multline/,
  amssymb: /\\mathbb/,
};

/** LaTeX for `\input`, under a comment that names the packages that it needs. */
export function latexFile(body: string): string {
  const needed = Object.entries(PACKAGES).flatMap(([name, sign]) => (sign.test(body) ? [name] : []));
  const needs = needed.length > 0 ? [`% Needs \\usepackage{${needed.join(',')}}.`] : [];
  const shrinks = body.includes('\\resizebox')
    ? ['% With graphicx, what is wider than the line shrinks to fit it.']
    : [];
  return [...needs, ...shrinks, body, ''].join('\n');
}

/** A label after a name, in characters that any LaTeX takes. One that has others gets a hash, so that no two meet. */
export function crossReference(kind: 'tab' | 'eq', name: string): string {
  const joined = name.replaceAll('/', '-');
  const plain = joined.replace(/[^\w.-]+/g, '');
  return `\\label{${kind}:${plain}${plain === joined ? '' : `-${digest(name).slice(0, 6)}`}}`;
}
