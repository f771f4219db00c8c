import { boundedSpecification } from '../../model/bounds';
import type { FoundSteadyState, StaticResiduals } from '../../model/commands';
import { evaluate, type Expression, type Leaf, parameter } from '../../model/expression';
import { Model } from '../../model/model';
import { Structure } from '../../model/structure';
import type { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import { warn } from '../../support/notices';
import type { Assembly } from '../model/assemble';
import { runSteadyState } from '../model/flatten';
import type { Reading } from '../statements/reading';
import { guessName, initialName, isCovarianceName, isHistoryName, type Mark, namesIn } from '../statements/timeline';

/** A value this near to its bound, beside its own size, is at the bound. */
const ROUNDING = 1e-10;

/** A file's statements run in order on numbers, for the commands that look at the model before it is finished. */
export class Replay {
  private readonly values: Map<string, number>;
  /** The names whose values the caller has set, and the file cannot change. */
  private readonly fixed: ReadonlySet<string>;
  /** The names whose values only MATLAB would give. */
  private readonly refusals = new Map<string, () => InputError>();

  constructor(
    readonly reading: Reading,
    readonly assembly: Assembly,
    changes: ReadonlyMap<string, number>,
  ) {
    const shockOf = new Map([...assembly.levels].map(([name, level]) => [level, initialName(name)]));
    this.values = new Map([...changes].map(([name, value]) => [shockOf.get(name) ?? name, value]));
    this.fixed = new Set(this.values.keys());
  }

  /** Each search starts where the last one ended, also for a variable that has no initval. */
  private readonly structure = lazy(() => {
    const { specification } = this.assembly;
    const guessed = new Set(specification.guess.map(({ name }) => name));
    const added = specification.variables.flatMap((name) =>
      guessed.has(name) ? [] : { name, value: parameter(guessName(name)) },
    );
    return new Structure({ ...specification, guess: [...added, ...specification.guess] });
  });

  private readonly boundedStructure = lazy(() => new Structure(boundedSpecification(this.structure().specification)));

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

  /** `valueOf` as things stand now, for use later. */
  snapshot(): (name: string) => number | undefined {
    const [values, refusals] = [new Map(this.values), new Map(this.refusals)];
    return (name) => {
      const refusal = refusals.get(name);
      if (refusal) throw refusal();
      return values.get(name);
    };
  }

  /** The value of an expression, which likewise throws. */
  known(expression: Expression): number {
    for (const name of namesIn(expression)) this.valueOf(name);
    return this.evaluate(expression);
  }

  /** The model with today's parameters. `levels` gives the levels of the shocks, and the guess: by default, today's. */
  model(isBounded = false, levels?: (name: string) => number): Model {
    const { shocks, variables } = this.assembly.specification;
    const changes = new Map([...this.values].filter(([name]) => !isCovarianceName(name)));
    const initial = levels ?? ((name: string): number => this.values.get(initialName(name)) ?? 0);
    for (const name of shocks) changes.set(initialName(name), initial(name));
    for (const name of variables) changes.set(guessName(name), initial(name));
    for (const [name, level] of this.assembly.levels) changes.set(level, initial(name));
    return new Model(isBounded ? this.boundedStructure() : this.structure(), changes);
  }

  /** Runs `steady_state_model`, if there is one and it needs no MATLAB. Returns whether it did. */
  useClosedForm(keeps = true): boolean {
    const lines = runSteadyState(this.reading, keeps);
    if (lines.some(({ value }) => namesIn(value).some((name) => this.reading.timeline.isUnknown(name)))) return false;
    for (const { name, value } of lines) this.assign(name, value);
    return lines.length > 0;
  }

  /** Finds the steady state from today's values, and gives it to the variables. */
  moveToSteadyState(isBounded = false): void {
    for (const [name, value] of Object.entries(this.model(isBounded).steadyState())) {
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
        leaf.kind === 'parameter' ? model().parameters[leaf.name] : leaf.kind === 'shock' ? 0 : levelOf(leaf.name),
      );
    };
    return levelOf;
  }

  /** Warns of each variable that is now beyond the bound of an `mcp` tag. `what` starts the warning. */
  warnOfBrokenBounds(what: string): void {
    const { equations } = this.assembly.specification;
    const model = lazy(() => this.model());
    const valueOf = (bound: Expression): number => evaluate(bound, ({ name }) => model().parameters[name]);
    for (const { variable, lower, upper } of equations.flatMap(({ bounds }) => bounds ?? [])) {
      const value = this.values.get(initialName(variable)) ?? 0;
      const margin = ROUNDING * Math.abs(value);
      if ((lower && value + margin < valueOf(lower)) || (upper && value - margin > valueOf(upper)))
        warn(
          `${what} has ${variable} = ${+value.toPrecision(6)}, against its tag mcp. steady(solve_algo=10) respects the tag.`,
        );
    }
  }

  /** The residuals at today's values, or at those of `steady_state_model` if there is one. */
  residuals(): number[] {
    const model = this.model();
    const { variables, equations } = this.assembly.specification;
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

  /**
   * Runs the first `length` events of the file, and stops before each command. `steady` searches only if `searches`, and
   * if the caller goes on.
   */
  *commands(searches: boolean, length = Infinity): Generator<Mark> {
    for (const event of this.reading.timeline.events.slice(0, length)) {
      if ('name' in event) {
        this.assign(event.name, event.value);
        continue;
      }
      yield event;
      const { command } = event;
      if (command === 'steady' && searches) this.moveToSteadyState(event.isBounded);
      else if (command === 'steady' || command === 'resid' || command === 'stoch_simul')
        this.useClosedForm(command === 'steady');
      // Each histval block starts afresh.
      else if (command === 'histval')
        for (const known of [this.values, this.refusals])
          for (const name of known.keys()) if (isHistoryName(name)) known.delete(name);
    }
  }

  /** Runs the first `length` events. It throws if they leave the history unknown. */
  historyAfter(length: number): this {
    let fault: InputError | undefined;
    for (const mark of this.commands(true, length)) {
      if (mark.command === 'histval') fault = undefined;
      if (mark.command === 'refusal' && /^histval$/i.test(mark.at.text)) fault = mark.error;
    }
    if (fault) throw fault;
    return this;
  }
}

/** The residuals at each of `marks`. It searches for no steady state beyond the last one. */
export function* residualsAt(marks: readonly Mark[], replay: Replay): Generator<StaticResiduals> {
  for (const mark of replay.commands(true)) {
    if (marks.includes(mark)) yield { place: replay.reading.place(mark.at.offset), values: replay.residuals() };
    if (mark === marks.at(-1)) return;
  }
}

/** What each of the `steady` commands `marks` finds. One that follows a homotopy has two marks, and the last counts. */
export function* steadyStatesAt(marks: readonly Mark[], replay: Replay): Generator<FoundSteadyState> {
  const { variables } = replay.assembly.specification;
  for (const mark of replay.commands(false)) {
    if (mark.command !== 'steady') continue;
    const place = replay.reading.place(mark.at.offset);
    const next = marks[marks.indexOf(mark) + 1];
    replay.moveToSteadyState(mark.isBounded);
    if (next?.at === mark.at) continue;
    replay.warnOfBrokenBounds(`The steady state of ${place}`);
    yield {
      place,
      values: Object.fromEntries(variables.map((name) => [name, replay.valueOf(initialName(name)) as number])),
    };
    if (!next) return;
  }
}

/** The model at a command, which is `model` itself unless a parameter or a shock's level changes after it. */
export function modelAt(command: Mark, replay: Replay, model: Model): Model {
  for (const mark of replay.commands(false)) if (mark === command) break;
  const earlier = replay.model();
  const isSame = Object.entries(model.parameters).every(([name, value]) => Object.is(earlier.parameters[name], value));
  return isSame ? model : earlier;
}
