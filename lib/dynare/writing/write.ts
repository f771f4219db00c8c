import type { Run, Scenario } from '../../model/commands';
import { datedName, type Expression, isDated, keyOf } from '../../model/expression';
import type { Model } from '../../model/model';
import { type Notation, print, printNumber } from '../../model/print';
import type { Assignment, Bounds, Equation, Specification } from '../../model/specification';
import { ComputationError, InputError } from '../../support/errors';
import { warn, withoutWarnings } from '../../support/notices';
import { Formulas } from '../model/formulas';
import { block, checkCommands, datedShocks, defaultCommands, pathCommands, stochasticCommands } from './commands';
import { isReserved } from './reserved';

/** Text that stays text in a comment, a quoted string or a LaTeX name, for Dynare, its macros and MATLAB. */
function plain(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/@(?=[{#])/g, '@ ')
    .replaceAll("'", '’')
    .trim();
}

/** A run of the file that a model was read from, with the model as it stands there. */
interface KnownRun {
  readonly run: Run;
  readonly model: Model;
  readonly scenario?: Scenario;
}

function knownRuns(model: Model): KnownRun[] {
  return (model.structure.specification.commands?.runs ?? []).flatMap((run) => {
    try {
      return withoutWarnings(() => {
        const own = run.modelOf(model);
        const scenario =
          run.command === 'stoch_simul' ? undefined : own.structure.specification.commands?.scenario?.(own);
        return { run, model: scenario?.model ?? own, scenario };
      });
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ComputationError)) throw error;
      warn(`The written file leaves out the ${run.command} of ${run.place}. ${error.message}`);
      return [];
    }
  });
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
    const runs = knownRuns(this.model);
    const closedForm = this.sharedClosedForm(runs);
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
      this.parameters(),
      equations.some((line) => /\bnorminv\(/.test(line)) ? ['external_function(name=norminv, nargs=1);'] : [],
      block(this.modelKeyword(runs), equations),
      closedForm ?? (runs[0]?.scenario ? [] : this.initialValues()),
      block('shocks', this.covariances()),
      ...this.commands(runs, closedForm !== undefined),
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

  private readonly nameOf = (name: string): string => {
    if (!this.names.has(name)) this.names.set(name, this.fresh(name));
    return this.names.get(name) as string;
  };

  /** Prints `roots`, and adds to `lines` a definition of each part that they repeat. */
  private abbreviated(roots: readonly Expression[], lines: string[], prefix: string): string[] {
    const abbreviate = (text: string): string => {
      const name = this.fresh(`term${++this.abbreviations}`);
      lines.push(`${prefix}${name} = ${text};`);
      return name;
    };
    return print(roots, { leaf: this.leaf, value: this.value, abbreviate });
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

  /** The assignments of all parameters, or of those that have another value in `before`. */
  private parameters(before?: Model): string[] {
    return this.formulas.parameters
      .filter(({ name }) => before?.parameters[name] !== this.model.parameters[name])
      .map(({ name, value }) => `${this.nameOf(name)} = ${print([value], this)};`);
  }

  private modelKeyword(runs: readonly KnownRun[]): string {
    const { variables, shocks } = this.model;
    const held = runs.find(({ scenario }) => scenario)?.scenario?.held ?? [];
    const list = held.length < variables.length + shocks.length ? `=(${held.map(this.nameOf).join(', ')})` : '';
    return held.length > 0 ? `model(differentiate_forward_vars${list})` : 'model';
  }

  /** `r > 0`, `r < 1` or `0 < r < 1`. */
  private condition({ variable, lower, upper }: Bounds): string {
    const [low, high] = [lower, upper].map((bound) => bound && print([bound], this)[0]);
    return high ? [low, this.nameOf(variable), high].filter(Boolean).join(' < ') : `${this.nameOf(variable)} > ${low}`;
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
    tagged.forEach(([{ name, bounds }, use], i) => {
      // The tag has room for one bound only; two need the notation of Dynare 7.
      const both = bounds?.lower && bounds.upper ? ` _|_ ${this.condition(bounds)}` : '';
      const tags = [name && `name='${plain(name)}'`, use, bounds && !both && `mcp='${this.condition(bounds)}'`].filter(
        Boolean,
      );
      if (tags.length > 0) lines.push(`[${tags.join(', ')}]`);
      lines.push(`${sides[2 * i]} = ${sides[2 * i + 1]}${both};`);
    });
    return lines;
  }

  private initialValues(): string[] {
    const point = this.formulas.point();
    return block(
      'initval',
      this.model.variables.map((name, i) => `${this.nameOf(name)} = ${printNumber(point[i])};`),
    );
  }

  /** The closed form, if it serves every run. It would take the place of a path's own terminal values. */
  private sharedClosedForm(runs: readonly KnownRun[]): string[] | undefined {
    const textFor = (model: Model): string | undefined => new Writer(model).closedForm()?.join();
    const serves = ({ model, scenario }: KnownRun): boolean =>
      !scenario && (model === this.model || textFor(model) === textFor(this.model));
    return runs.every(serves) ? this.closedForm() : undefined;
  }

  private closedForm(): string[] | undefined {
    const closedForm = this.formulas.closedForm(this.formulas.point());
    if (!closedForm) return undefined;
    const lines: string[] = [];
    closedForm.forEach(({ name, value }: Assignment) => {
      const [text] = this.abbreviated([value], lines, '');
      lines.push(`${this.nameOf(name)} = ${text};`);
    });
    return block('steady_state_model', lines);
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

  /** For each run, what has changed since the one before it, and then its commands. */
  private commands(runs: readonly KnownRun[], hasClosedForm: boolean): string[][] {
    if (runs.length === 0) {
      const checks = checkCommands(this.model);
      return [checks.length > 0 ? checks : defaultCommands(this.model)];
    }
    return runs.map(({ run, model, scenario }, i) => {
      const own = new Writer(model);
      const before = runs[i - 1]?.model ?? this.model;
      const earlier = runs.slice(0, i).findLast((other) => other.scenario)?.scenario;
      const dated = scenario ? datedShocks(scenario, this.nameOf) : [];
      const renews = String(model.covariance) !== String(before.covariance) || (scenario && earlier);
      const isMoved = i > 0 && (runs[i - 1].scenario || own.parameters(before).length > 0);
      return [
        ...own.parameters(before),
        ...(renews ? block('shocks(overwrite)', [...own.covariances(), ...dated]) : block('shocks', dated)),
        ...(scenario
          ? pathCommands(scenario, earlier, this.nameOf)
          : [
              ...(isMoved && !hasClosedForm ? own.initialValues() : []),
              ...stochasticCommands(model, run, this.nameOf),
            ]),
      ];
    });
  }
}

/**
 * The text of a .mod file for the model at its current calibration, which Dynare runs and `parseDynare` reads back. A
 * model that was read from a file keeps that file's commands and options.
 * @example const text = toDynare(growth.with({ tau: 10 }));
 */
export function toDynare(model: Model): string {
  return new Writer(model).text();
}
