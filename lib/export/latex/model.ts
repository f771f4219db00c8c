// A model's equations and parameters, for a paper's appendix.
import { equationToLatex, type Labels, nameToLatex } from '../../model/latex';
import type { Model, Values } from '../../model/model';
import { formatShort } from '../../report/format';
import { mapValues, tabulate } from '../../report/frames';
import { readFormula } from '../../report/tables/formula';
import { frameTable, type Table, type TableOptions } from '../../report/tables/table';
import { crossReference, latexFile } from './document';
import { equationLines } from './equation';
import { formulaLatex, labelLatex } from './label';
import { tableFloats } from './table';

export const MODEL_PARTS = ['equations', 'parameters', 'steady-state'] as const;

type ModelPart = (typeof MODEL_PARTS)[number];

/** The symbols that the model's author chose, where they are mathematics and nothing else. */
function safeLabels(model: Model): Labels {
  const rewritten = (latex: string | undefined): string | undefined => {
    try {
      return latex && formulaLatex(readFormula(latex));
    } catch {
      return undefined;
    }
  };
  const labels = [...model.structure.specification.labels];
  return new Map(labels.map(([name, label]) => [name, { ...label, latex: rewritten(label.latex) }]));
}

/** Symbols, their meanings and their values, which are written as they would be typed unless the options round them. */
function valueTable(model: Model, values: Values, options: TableOptions): Table {
  const labels = safeLabels(model);
  const described = Object.keys(values).some((name) => labels.get(name)?.description);
  const meaningOf = (name: string): object => (described ? { Meaning: labels.get(name)?.description ?? '' } : {});
  const frame = tabulate(values, (value, name) => ({ ...meaningOf(name), Value: value }));
  const symbols = mapValues(values, (_, name) => `$${nameToLatex(name, labels)}$`);
  const table = frameTable(frame, { noise: 0, ...options, labels: { ...symbols, ...options.labels } });
  if (options.digits !== undefined || options.decimals !== undefined) return table;
  const typed = Object.values(values).map((value) => formatShort(value));
  return { ...table, rows: table.rows.map((row, at) => [...row.slice(0, -1), typed[at]]) };
}

export function parameterTable(model: Model, options: TableOptions = {}): Table {
  return valueTable(model, model.parameters, { title: 'Parameters', index: 'Parameter', ...options });
}

function equationsLatex(model: Model, name: string): string {
  const labels = safeLabels(model);
  const equations = model.structure.specification.equations.map((equation, at) => {
    const lines = equationLines(
      equationToLatex(equation, labels)
        .replace(/\\lt\b/g, '<')
        .replace(/\\gt\b/g, '>'),
    );
    const environment = lines.length > 1 ? 'multline' : 'equation';
    return [
      ...(equation.name ? [`\\noindent ${labelLatex(equation.name)}`] : []),
      `\\begin{${environment}}${crossReference('eq', `${name}-${at + 1}`)}`,
      lines.join(' \\\\\n'),
      `\\end{${environment}}`,
    ].join('\n');
  });
  return equations.join('\n');
}

/** The .tex file of some parts of a model. `name` makes the labels of its equations and tables. */
export function modelLatex(model: Model, name: string, parts: readonly ModelPart[]): string {
  const write = (part: ModelPart): string => {
    if (part === 'equations') return equationsLatex(model, name);
    if (part === 'parameters')
      return Object.keys(model.parameters).length > 0 ? tableFloats(parameterTable(model), `${name}-${part}`) : '';
    const options = { title: 'Steady state', index: 'Variable' };
    return tableFloats(valueTable(model, model.steadyState(), options), `${name}-${part}`);
  };
  return latexFile(parts.map(write).filter(Boolean).join('\n\n'));
}
