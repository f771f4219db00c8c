import type { StaticResiduals } from '../../model/commands';
import { evaluate, type Expression, type Leaf } from '../../model/expression';
import { Model } from '../../model/model';
import type { Structure } from '../../model/structure';
import type { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import type { Assembly } from '../model/assemble';
import { runSteadyState } from '../model/flatten';
import type { Reading } from '../statements/reading';
import { guessName, initialName, isCovarianceName, type Mark, namesIn } from '../statements/timeline';

/** A file's statements run in order on numbers, for the commands that look at the model before it is finished. */
export class Replay {
  private readonly values: Map<string, number>;
  /** The names whose values the caller has set, and the file cannot change. */
  private readonly fixed: ReadonlySet<string>;
  /** The names whose values only MATLAB would give. */
  private readonly refusals = new Map<string, () => InputError>();

  constructor(
    private readonly reading: Reading,
    private readonly assembly: Assembly,
    private readonly structure: Structure,
    changes: ReadonlyMap<string, number>,
  ) {
    const shockOf = new Map([...assembly.levels].map(([name, level]) => [level, initialName(name)]));
    this.values = new Map([...changes].map(([name, value]) => [shockOf.get(name) ?? name, value]));
    this.fixed = new Set(this.values.keys());
  }

  private refusalOf(name: string): (() => InputError) | undefined {
    return this.refusals.get(name) ?? this.reading.timeline.refusalOf(name);
  }

  private evaluate(expression: Expression): number {
    return evaluate(expression, ({ kind, name }) => this.values.get(name) ?? (kind === 'parameter' ? NaN : 0));
  }

  private assign(name: string, value: Expression): void {
    if (this.fixed.has(name)) return;
    const refusal = namesIn(value)
      .map((used) => this.refusalOf(used))
      .find(Boolean);
    if (refusal) this.refusals.set(name, refusal);
    else this.refusals.delete(name);
    this.values.set(name, this.evaluate(value));
  }

  /** The value that a name has now, or undefined if it has none. It throws if only MATLAB would give it. */
  valueOf(name: string): number | undefined {
    const refusal = this.refusalOf(name);
    if (refusal) throw refusal();
    return this.values.get(name);
  }

  /** The same for an expression. */
  known(expression: Expression): number {
    for (const name of namesIn(expression)) this.valueOf(name);
    return this.evaluate(expression);
  }

  /** The model with today's parameters and levels of shocks, and with today's values of the variables as its guess. */
  model(): Model {
    const changes = new Map([...this.values].filter(([name]) => !isCovarianceName(name)));
    const initial = (name: string): number => this.values.get(initialName(name)) ?? 0;
    for (const name of this.structure.shocks) changes.set(initialName(name), initial(name));
    for (const name of this.structure.specification.variables) changes.set(guessName(name), initial(name));
    for (const [name, level] of this.assembly.levels) changes.set(level, initial(name));
    return new Model(this.structure, changes);
  }

  /** Runs `steady_state_model`, if there is one and it needs no MATLAB. Returns whether it did. */
  useClosedForm(keeps = true): boolean {
    const lines = runSteadyState(this.reading, keeps);
    if (lines.some(({ value }) => namesIn(value).some((name) => this.reading.timeline.isUnknown(name)))) return false;
    for (const { name, value } of lines) this.assign(name, value);
    return lines.length > 0;
  }

  private moveToSteadyState(): void {
    const model = this.model();
    for (const [name, value] of Object.entries(model.steadyState())) {
      this.values.set(initialName(name), value);
      this.refusals.delete(initialName(name));
    }
    this.useClosedForm(false);
  }

  /** The level of a variable or shock, given those of the declared ones. The reader's own variables follow from them. */
  withAdded(declared: (name: string) => number): (name: string) => number {
    const model = lazy(() => this.model());
    const levelOf = (name: string): number => {
      const definition = this.assembly.added.find((added) => added.name === name);
      if (!definition) return declared(name);
      return evaluate(definition.value, (leaf) =>
        leaf.kind === 'parameter' ? model().parameters[leaf.name] : levelOf(leaf.name),
      );
    };
    return levelOf;
  }

  /** The residuals at today's values, or at those of `steady_state_model` if there is one. */
  residuals(): number[] {
    const model = this.model();
    const { variables, equations } = this.structure.specification;
    const before = variables.map((name) => this.values.get(initialName(name)) ?? 0);
    if (this.reading.steadyState.length > 0 && !this.useClosedForm()) this.moveToSteadyState();
    const levelOf = this.withAdded((name) => this.valueOf(initialName(name)) ?? 0);
    const valueOf = ({ kind, name }: Leaf): number =>
      kind === 'parameter' ? model.parameters[name] : kind === 'shock' ? 0 : levelOf(name);
    const residuals = equations.map((equation) => {
      const { left, right } = equation.atRest ?? equation;
      return evaluate(left, valueOf) - evaluate(right, valueOf);
    });
    variables.forEach((name, i) => this.values.set(initialName(name), before[i]));
    return residuals;
  }

  /** Runs the file, and stops at each command. `steady` is carried out only if `searches`, and if the caller goes on. */
  *commands(searches: boolean): Generator<Mark> {
    for (const event of this.reading.timeline.events) {
      if ('name' in event) {
        this.assign(event.name, event.value);
        continue;
      }
      yield event;
      if (event.command === 'steady' && searches) this.moveToSteadyState();
      else if (event.command === 'steady' || event.command === 'resid') this.useClosedForm(event.command === 'steady');
    }
  }
}

/** The residuals at each `resid`. It searches for no steady state beyond the last one. */
export function* residualsAtCommands(reading: Reading, replay: Replay): Generator<StaticResiduals> {
  const last = reading.timeline.events.findLast((event) => 'command' in event && event.command === 'resid');
  for (const mark of replay.commands(true)) {
    if (mark.command === 'resid') yield { place: reading.place(mark.at.offset), values: replay.residuals() };
    if (mark === last) return;
  }
}

/** The model at `check`, which is `model` itself unless a parameter or a shock's level changes after that command. */
export function modelAtCheck(reading: Reading, replay: Replay, model: Model): Model {
  for (const mark of replay.commands(false)) if (mark === reading.check) break;
  const earlier = replay.model();
  const isSame = Object.entries(model.parameters).every(([name, value]) => Object.is(earlier.parameters[name], value));
  return isSame ? model : earlier;
}
