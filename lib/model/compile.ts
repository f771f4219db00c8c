import { InputError } from '../support/errors';
import { type Application, type Expression, fold, keyOf } from './expression';
import { FUNCTIONS, isFunctionName } from './operators';

/** Takes one array for each list of inputs, then the array that receives the results. */
export type CompiledFunction = (...arrays: Float64Array[]) => void;

/** Compiled code that still needs the values of its constants. Binding is cheap. */
export type Program = (constants: Float64Array) => CompiledFunction;

/** Where the leaves are found, by key (`beta`, `k(-1)`): among the constants, or in one of the input arrays. */
export interface Layout {
  readonly constants: readonly string[];
  readonly inputs: readonly (readonly string[])[];
}

interface Term {
  readonly code: string;
  readonly constant: boolean;
}

/** Further results go to an array, since too many local variables would overflow the stack. */
const MOST_LOCALS = 20_000;

function codeOf({ operator }: Application, [a, b]: readonly string[]): string {
  if (isFunctionName(operator)) {
    return `${operator in Math ? 'Math' : 'functions'}.${operator}(${b === undefined ? a : `${a}, ${b}`})`;
  }
  if (operator === 'negate') return `-${a}`;
  if (operator === '^') return b === '(2)' ? `${a} * ${a}` : `Math.pow(${a}, ${b})`;
  return '+-*/'.includes(operator) ? `${a} ${operator} ${b}` : `${a} ${operator} ${b} ? 1 : 0`;
}

/**
 * Turns expressions into straight-line JavaScript. A repeated subexpression is computed once, and one that holds only
 * constants is computed when they are bound. Every input is read before any result is written, so an array may be
 * both. The code holds only positions and numbers: no name from a model ever enters it.
 */
export function compile(outputs: readonly Expression[], layout: Layout): Program {
  const places = new Map<string, Term>();
  layout.constants.forEach((key, i) => places.set(key, { code: `constants[${i}]`, constant: true }));
  layout.inputs.forEach((keys, a) =>
    keys.forEach((key, i) => places.set(key, { code: `a${a}[${i}]`, constant: false })),
  );

  const [once, always]: string[][] = [[], []];
  const named = new Map<string, Term>();
  const name = ({ code, constant }: Term): Term => {
    let term = named.get(code);
    if (!term) {
      const isLocal = named.size < MOST_LOCALS;
      named.set(code, (term = { code: isLocal ? `t${named.size}` : `spill[${named.size - MOST_LOCALS}]`, constant }));
      (constant ? once : always).push(`${isLocal ? 'const ' : ''}${term.code} = ${code};`);
    }
    return term;
  };
  const results = fold<Term>(outputs, (node, operands) => {
    if (node.kind === 'number') return { code: `(${Number(node.value)})`, constant: true };
    if (node.kind === 'apply') {
      const codes = operands.map(({ code }) => code);
      return name({ code: codeOf(node, codes), constant: operands.every(({ constant }) => constant) });
    }
    const place = places.get(keyOf(node));
    if (!place) throw new InputError(`${keyOf(node)} is not available here. Use: ${layout.inputs.flat().join(', ')}.`);
    return name(place);
  });
  const source = [
    '"use strict";',
    named.size > MOST_LOCALS ? `const spill = new Float64Array(${named.size - MOST_LOCALS});` : '',
    once.join('\n'),
    `return (${[...layout.inputs.map((_, a) => `a${a}`), 'out'].join(', ')}) => {`,
    always.join('\n'),
    results.map(({ code }, i) => `out[${i}] = ${code};`).join('\n'),
    '};',
  ].join('\n');
  const bind = new Function('functions', 'constants', source);
  return (constants) => bind(FUNCTIONS, constants);
}
