import { datedToLatex, nameToLatex, numberToLatex } from '../../model/latex';
import type { TaylorRule } from './rule';

const TERMS_PER_LINE = 4;
const MOST_TERMS = 24;
/** Beside the largest coefficient of a rule, one this small is rounding. */
const NEGLIGIBLE = 1e-13;

function stateSymbols({ plan: { structure, layout } }: TaylorRule): string[] {
  return layout.coordinates.map((leaf) => {
    const [, name, lag = 0] = /^([^(]*)(?:\((.*)\))?$/.exec(structure.label(leaf)) as RegExpExecArray;
    const symbol = nameToLatex(name, structure.specification.labels);
    return datedToLatex(leaf.kind === 'shock' ? symbol : `\\hat{${symbol}}`, Number(lag));
  });
}

function termsOf(rule: TaylorRule, coefficients: Float64Array, symbols: readonly string[], scale: number): string[] {
  const { monomials, states } = rule;
  const least = NEGLIGIBLE * coefficients.reduce((largest, value) => Math.max(largest, Math.abs(value)), scale);
  const terms: string[] = [];
  for (let degree = 0, at = 0; degree <= monomials.order; degree++) {
    for (let index = 0; index < monomials.count(degree, states); index++) {
      const value = coefficients[at++];
      if (Math.abs(value) <= least) continue;
      if (terms.length === MOST_TERMS) return [...terms, '+ \\cdots'];
      const factors = monomials.exponents(degree, index, states).map((power, i) => {
        return power === 0 ? '' : `\\,${symbols[i]}${power > 1 ? `^{${power}}` : ''}`;
      });
      terms.push(
        `${value < 0 ? '- ' : terms.length > 0 ? '+ ' : ''}${numberToLatex(Math.abs(value), 5)}${factors.join('')}`,
      );
    }
  }
  return terms.length > 0 ? terms : ['0'];
}

/** The decision rules at σ = 1, as displayed equations with a line on their units. */
export function typesetRules(rule: TaylorRule): string {
  const { structure, logged, unknownOf } = rule.plan;
  const { variables, labels } = structure.specification;
  const [symbols, polynomials] = [stateSymbols(rule), rule.polynomials(rule.risks)];
  const equations = variables.flatMap((name, variable) => {
    if (unknownOf[variable] < 0) return [];
    const terms = termsOf(rule, polynomials[variable], symbols, logged[variable] ? 1 : Math.abs(rule.steady[variable]));
    const right = terms
      .map((term, i) => (i > 0 && i % TERMS_PER_LINE === 0 ? `\\\\\n&\\quad ${term}` : term))
      .join(' ');
    const left = datedToLatex(`\\hat{${nameToLatex(name, labels)}}`, 0);
    return [`$$\n\\begin{aligned}\n${left} &= ${right}\n\\end{aligned}\n$$`];
  });
  const inLogs = variables.filter((_, i) => logged[i]).map((name) => `\`${name}\``);
  const units = `A hat is a deviation from the steady state${inLogs.length > 0 ? `, in logs for ${inLogs.join(', ')}` : ''}.`;
  return [rule.monomials.order > 1 ? `${units} The constant is the correction for risk.` : units, ...equations].join(
    '\n\n',
  );
}
