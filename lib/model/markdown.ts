import { messageOf } from '../support/errors';
import { escapeMarkdown } from '../support/text';
import { equationToLatex, type Labels, nameToLatex, numberToLatex } from './latex';
import type { Model, Values } from './model';

function valueTable(heading: string, values: Values, labels: Labels): string {
  const rows = Object.entries(values).map(([name, value]) => {
    const meaning = escapeMarkdown(labels.get(name)?.description ?? '');
    const symbol = nameToLatex(name, labels).replaceAll('|', '\\vert ');
    return `| \`${name}\` | $${symbol}$ | $${numberToLatex(value, 6)}$ | ${meaning} |`;
  });
  return rows.length === 0 ? '' : [`| ${heading} | Symbol | Value | |`, '|---|---|--:|---|', ...rows].join('\n');
}

function steadyStateTable(model: Model, labels: Labels): string {
  try {
    return valueTable('Steady state', model.steadyState(), labels);
  } catch (error) {
    // The equations are most worth seeing when something is wrong with them.
    return escapeMarkdown(messageOf(error));
  }
}

/** A model's equations, parameters and steady state. */
export function modelToMarkdown(model: Model): string {
  const { equations, labels } = model.structure.specification;
  const typeset = equations.map((equation, index) => {
    const title = equation.name ? ` ${escapeMarkdown(equation.name)}` : '';
    return `(${index + 1})${title}\n\n$$\n${equationToLatex(equation, labels)}\n$$`;
  });
  const tables = [valueTable('Parameter', model.parameters, labels), steadyStateTable(model, labels)];
  return [`**${escapeMarkdown(model.name)}**`, ...typeset, ...tables].filter(Boolean).join('\n\n');
}
