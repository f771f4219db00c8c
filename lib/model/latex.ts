import { Binding, type Piece } from './binding';
import { type Application, datedLeavesOf, type Expression, fold, isDated, type Leaf } from './expression';
import type { Equation, SymbolLabel } from './specification';

export type Labels = ReadonlyMap<string, SymbolLabel>;

const GREEK = new Set(
  `alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho varrho sigma tau
   upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega`.split(/\s+/),
);
const COMPARISONS: Readonly<Record<string, string>> = { '<=': '\\le', '>=': '\\ge', '==': '=', '!=': '\\ne' };
const NAMED = new Set(['exp', 'log', 'sin', 'cos', 'tan', 'sinh', 'cosh', 'tanh', 'min', 'max']);
/** A name of several letters needs a space beside it in a product, or hab times c reads as habc. */
const STARTS_WITH_WORD = /^\{?\\mathit/;
const ENDS_IN_WORD = /\\mathit\{[^{}]*\}$/;
/** Shared parts are written out at each use, so a small graph can stand for an enormous formula. */
const LONGEST_FORMULA = 20_000;

/** A number to `digits` significant digits, with a power of ten when it is very small or large. */
export function numberToLatex(value: number, digits = 12): string {
  const rounded = Number(value.toPrecision(digits));
  const small = rounded !== 0 && Math.abs(rounded) < 1e-4;
  return (small ? rounded.toExponential() : String(rounded)).replace(/e\+?(.*)/, ' \\times 10^{$1}');
}

/** A label is used only if it is plain mathematics that cannot close the formula around it. */
function isContained(latex: string): boolean {
  let open = 0;
  for (const character of latex.replace(/\\[{}]/g, '')) {
    open += Number(character === '{') - Number(character === '}');
    if (open < 0) return false;
  }
  const escapes =
    /[$%&#<>`\n]|\\$|\\[\\()[\]]|\\(begin|end|def|let|input|include|write|href|url|html|[a-z]*command|catcode|csname)/;
  return open === 0 && !escapes.test(latex);
}

/** beta is β, rho_a is ρ with the subscript a, and a label overrides both. */
export function nameToLatex(name: string, labels: Labels): string {
  const latex = labels.get(name)?.latex;
  if (latex && isContained(latex)) return latex;
  const word = (text: string): string => {
    if (GREEK.has(text)) return `\\${text}`;
    return /^(.|\d+)$/.test(text) && text !== '_' ? text : `\\mathit{${text.replaceAll('_', '\\_')}}`;
  };
  const parts = /^([A-Za-z]+)(?:_(\w+)|(\d+))$/.exec(name);
  return parts ? `${word(parts[1])}_{${word(parts[2] ?? parts[3])}}` : word(name);
}

/** A symbol with the subscript of its date. */
export function datedToLatex(symbol: string, lag: number): string {
  const base = symbol.includes('_') ? `{${symbol}}` : symbol;
  return `${base}_{t${lag === 0 ? '' : `${lag > 0 ? '+' : ''}${lag}`}}`;
}

function leafToLatex(leaf: Leaf, labels: Labels): Piece {
  const symbol = nameToLatex(leaf.name, labels);
  const constant = leaf.kind === 'steady' ? `\\overline{${symbol}}` : symbol;
  const text = isDated(leaf) ? datedToLatex(symbol, leaf.lag) : constant;
  return { text, binding: text.includes('^') ? Binding.Power : Binding.Atom };
}

function bracket(piece: Piece, least: Binding): string {
  return piece.binding < least ? `\\left(${piece.text}\\right)` : piece.text;
}

function applicationToLatex({ operator }: Application, [a, b]: readonly Piece[]): Piece {
  const piece = (binding: Binding, text: string): Piece => ({ text, binding });
  switch (operator) {
    case '+':
      return piece(Binding.Sum, `${a.text} + ${b.text.startsWith('-') ? bracket(b, Binding.Product) : b.text}`);
    case '-':
      return piece(Binding.Sum, `${a.text} - ${bracket(b, Binding.Product)}`);
    case 'negate':
      return piece(Binding.Sum, `-${bracket(a, Binding.Product)}`);
    case '*': {
      const [left, right] = [bracket(a, Binding.Product), bracket(b, Binding.Product)];
      const space = ENDS_IN_WORD.test(left) || STARTS_WITH_WORD.test(right) ? '\\, ' : '';
      return piece(Binding.Product, `${left} ${/^\d/.test(right) ? '\\cdot ' : space}${right}`);
    }
    case '/':
      return piece(Binding.Product, `\\frac{${a.text}}{${b.text}}`);
    case '^':
      return piece(Binding.Power, `${bracket(a, Binding.Atom)}^{${b.text}}`);
    case 'sqrt':
      return piece(Binding.Power, `\\sqrt{${a.text}}`);
    case 'abs':
      return piece(Binding.Atom, `\\left\\lvert ${a.text} \\right\\rvert`);
    case 'boxcox':
      return piece(Binding.Product, `\\frac{${bracket(a, Binding.Atom)}^{${b.text}} - 1}{${b.text}}`);
  }
  if (/^\w/.test(operator)) {
    const name = NAMED.has(operator) ? `\\${operator}` : `\\mathrm{${operator}}`;
    return piece(Binding.Power, `${name}\\left(${b ? `${a.text}, ${b.text}` : a.text}\\right)`);
  }
  return piece(
    Binding.Atom,
    `\\left[${a.text} ${COMPARISONS[operator] ?? (operator === '<' ? '\\lt' : '\\gt')} ${b.text}\\right]`,
  );
}

export function expressionToLatex(root: Expression, labels: Labels): string {
  return fold<Piece>([root], (node, operands) => {
    if (node.kind === 'number') {
      const text = numberToLatex(node.value);
      return { text, binding: /^[\d.]+$/.test(text) ? Binding.Atom : Binding.Sum };
    }
    if (node.kind !== 'apply') return leafToLatex(node, labels);
    const piece = applicationToLatex(node, operands);
    return piece.text.length > LONGEST_FORMULA ? { text: '\\cdots', binding: Binding.Sum } : piece;
  })[0].text;
}

/** An equation, with Eₜ around each side that looks ahead. */
export function equationToLatex({ left, right }: Equation, labels: Labels): string {
  return [left, right]
    .map((side) => {
      const text = expressionToLatex(side, labels);
      return datedLeavesOf(side).some(({ lag }) => lag > 0) ? `\\mathbb{E}_t\\left[${text}\\right]` : text;
    })
    .join(' = ');
}
