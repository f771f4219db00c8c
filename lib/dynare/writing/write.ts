import { datedName, type Expression, isDated, keyOf } from '../../model/expression';
import type { Model } from '../../model/model';
import { type Notation, print, printNumber } from '../../model/print';
import type { Assignment, Equation, Specification } from '../../model/specification';
import { Formulas } from '../model/formulas';
import { isReserved } from './reserved';

/** Text that stays text in a comment, a quoted string or a LaTeX name, for Dynare, its macros and MATLAB. */
function plain(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/@(?=[{#])/g, '@ ')
    .replaceAll("'", '’')
    .trim();
}

class Writer implements Notation {
  private readonly specification: Specification;
  private readonly formulas: Formulas;
  private readonly names = new Map<string, string>();
  private readonly taken: Set<string>;
  private abbreviations = 0;

  constructor(private readonly model: Model) {
    this.specification = model.structure.specification;
    this.formulas = new Formulas(model);
    const { variables, shocks, parameters } = this.specification;
    const declared = [...variables, ...shocks, ...parameters];
    this.taken = new Set(declared);
    for (const name of declared)
      this.names.set(name, isReserved(name) || name.startsWith('_') ? this.fresh(name) : name);
  }

  readonly leaf: Notation['leaf'] = (leaf) => {
    const name = this.nameOf(leaf.name);
    return isDated(leaf) ? datedName(name, leaf.lag) : keyOf({ ...leaf, name });
  };

  readonly value: Notation['value'] = (expression) => this.formulas.value(expression);

  text(): string {
    const { name, variables, shocks, parameters } = this.specification;
    const renamed = [...this.names]
      .filter(([own, written]) => own !== written)
      .map(([own, written]) => `${own} is ${written}`);
    const equations = this.equations();
    const sections = [
      [
        `// ${plain(name)}, written by dsge-kit.`,
        ...(renamed.length > 0 ? [`// Dynare reserves some names, so ${renamed.join(', ')}.`] : []),
      ],
      this.declaration('var', variables),
      this.declaration('varexo', shocks),
      this.declaration('parameters', parameters),
      this.formulas.parameters.map((line) => `${this.nameOf(line.name)} = ${print([line.value], this)};`),
      equations.some((line) => /\bnorminv\(/.test(line)) ? ['external_function(name=norminv, nargs=1);'] : [],
      this.block('model', equations),
      this.steadyState(),
      this.block('shocks', this.covariances()),
      this.commands(),
    ];
    return `${sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n')}\n`;
  }

  private fresh(base: string): string {
    let name = base.replace(/\W/g, '_').replace(/^(?![A-Za-z])/, 'x');
    // Dynare's steady-state function has the variables params, info, ys_ and exo_.
    while (this.taken.has(name) || isReserved(name) || /^(params|info|ys_|exo_)$/.test(name)) name += '_';
    this.taken.add(name);
    return name;
  }

  private nameOf(name: string): string {
    if (!this.names.has(name)) this.names.set(name, this.fresh(name));
    return this.names.get(name) as string;
  }

  /** Prints `roots`, and adds to `lines` a definition of each part that they repeat. */
  private abbreviated(roots: readonly Expression[], lines: string[], prefix: string): string[] {
    const abbreviate = (text: string): string => {
      const name = this.fresh(`term${++this.abbreviations}`);
      lines.push(`${prefix}${name} = ${text};`);
      return name;
    };
    return print(roots, { leaf: this.leaf, value: this.value, abbreviate });
  }

  private block(keyword: string, lines: readonly string[]): string[] {
    return lines.length === 0 ? [] : [`${keyword};`, ...lines.map((line) => `  ${line}`), 'end;'];
  }

  private declaration(keyword: string, names: readonly string[]): string[] {
    const entries = names.map((name) => {
      const { latex = '', description = '' } = this.specification.labels.get(name) ?? {};
      const symbol = latex.includes('$') ? '' : plain(latex.replaceAll("'", '^\\prime '));
      return [this.nameOf(name), symbol && `$${symbol}$`, description && `(long_name='${plain(description)}')`]
        .filter(Boolean)
        .join(' ');
    });
    if (entries.length === 0) return [];
    return [
      entries.some((entry) => entry.includes(' '))
        ? `${keyword}\n  ${entries.join('\n  ')};`
        : `${keyword} ${entries.join(' ')};`,
    ];
  }

  private equations(): string[] {
    const tagged = this.specification.equations.flatMap((equation): [Equation, string?][] =>
      equation.atRest
        ? [
            [equation, 'dynamic'],
            [equation.atRest, 'static'],
          ]
        : [[equation]],
    );
    const lines: string[] = [];
    const sides = this.abbreviated(
      tagged.flatMap(([{ left, right }]) => [left, right]),
      lines,
      '# ',
    );
    tagged.forEach(([{ name }, use], i) => {
      const tags = [name && `name='${plain(name)}'`, use].filter(Boolean);
      if (tags.length > 0) lines.push(`[${tags.join(', ')}]`);
      lines.push(`${sides[2 * i]} = ${sides[2 * i + 1]};`);
    });
    return lines;
  }

  private steadyState(): string[] {
    const point = this.formulas.point();
    const closedForm = this.formulas.closedForm(point);
    if (!closedForm) {
      return this.block(
        'initval',
        this.model.variables.map((name, i) => `${this.nameOf(name)} = ${printNumber(point[i])};`),
      );
    }
    const lines: string[] = [];
    closedForm.forEach(({ name, value }: Assignment) => {
      const [text] = this.abbreviated([value], lines, '');
      lines.push(`${this.nameOf(name)} = ${text};`);
    });
    return this.block('steady_state_model', lines);
  }

  private covariances(): string[] {
    const { shocks, covariance } = this.model;
    return shocks.flatMap((a, i) =>
      shocks.slice(i).flatMap((b, distance) => {
        const value = covariance[i * shocks.length + i + distance];
        if (distance > 0 && value === 0) return [];
        const formula = this.formulas.formula(this.specification.covariance[i][i + distance], value);
        return [
          `var ${(distance > 0 ? [a, b] : [a]).map((name) => this.nameOf(name)).join(', ')} = ${print([formula], this)};`,
        ];
      }),
    );
  }

  private commands(): string[] {
    const {
      defaults: { order = 1, irf = 40, pruning, logs, qzCriterium } = {},
      steadyStateTolerance,
      shocks,
    } = this.specification;
    const options = [
      `order=${order}`,
      `irf=${irf}`,
      pruning && 'pruning',
      logs && 'loglinear',
      qzCriterium && `qz_criterium=${qzCriterium}`,
      'nograph',
    ].filter(Boolean);
    // Dynare's stoch_simul needs a shock.
    return [
      steadyStateTolerance === Infinity ? 'steady(nocheck);' : 'steady;',
      ...(shocks.length > 0 ? [`stoch_simul(${options.join(', ')});`] : []),
    ];
  }
}

/**
 * The text of a .mod file for the model at its current calibration, which Dynare runs and `parseDynare` reads back.
 * @example const text = toDynare(growth.with({ tau: 10 }));
 */
export function toDynare(model: Model): string {
  return new Writer(model).text();
}
