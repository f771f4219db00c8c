// The rule for answers that must be written by hand. The grader and a hand-out's page both apply it, each with its own parser.
import { type Cell, isRecord } from './notebook';

/** A statement at the top level of a cell. */
export interface Statement {
  /** The names that it declares. */
  readonly declares: readonly string[];
  /** The names, declared elsewhere, that it assigns to or whose members it assigns to. */
  readonly changes: readonly string[];
  /** The names, declared elsewhere, whose values it uses. */
  readonly uses: readonly string[];
  /** What it takes from the kit by `import` or `require`: exported names, or the package's own for all of it. */
  readonly imports: readonly string[];
}

/** What a hand-out says of an answer cell, in the `dsge-kit` field of its metadata. */
export interface AnswerRule {
  /** The names that its worked solution declares. */
  readonly names: readonly string[];
  /** Those of its names that must be written by hand, each with what it may still use of the kit. */
  readonly byHand: Readonly<Record<string, readonly string[]>>;
}

/** The names at the top level of a notebook, each with the statements that have given it its value. */
export class Scope {
  private readonly definitions = new Map<string, Statement[]>();
  private readonly fixed = new Set<string>();

  /** Adds a cell. The names of a `given` one keep their meaning, as they do in the grader's kernel. */
  add(statements: readonly Statement[], { given = false } = {}): void {
    for (const statement of statements) {
      const isOpen = (name: string): boolean => given || !this.fixed.has(name);
      for (const name of statement.declares.filter(isOpen)) {
        this.definitions.set(name, [statement]);
        if (given) this.fixed.add(name);
      }
      for (const name of statement.changes.filter(isOpen)) this.definitions.get(name)?.push(statement);
    }
  }

  /** All the names that `names` use, directly or not, and what those take from the kit. It does not look into `opaque` ones. */
  reach(
    names: Iterable<string>,
    opaque: ReadonlySet<string> = new Set(),
  ): { names: Set<string>; imports: Set<string> } {
    const reached = new Set(names);
    const imports = new Set<string>();
    for (const name of reached) {
      for (const statement of opaque.has(name) ? [] : (this.definitions.get(name) ?? [])) {
        for (const used of statement.uses) reached.add(used);
        for (const imported of statement.imports) imports.add(imported);
      }
    }
    return { names: reached, imports };
  }
}

/** Why a check that `mentions` these names earns nothing, if a `tested` answer relies on the kit and may not. */
export function shortcutIn(
  mentions: readonly string[],
  tested: readonly AnswerRule[],
  others: readonly AnswerRule[],
  scope: Scope,
): string | undefined {
  // Another answer that was to be written by hand is judged by its own checks, and replaced if it fails them.
  const judged = new Set(others.flatMap(({ byHand }) => Object.keys(byHand)));
  const { names: used } = scope.reach(mentions, new Set(tested.flatMap(({ names }) => names)));
  for (const [name, allowed] of tested.flatMap(({ byHand }) => Object.entries(byHand))) {
    const barred = used.has(name)
      ? [...scope.reach([name], judged).imports].filter((one) => !allowed.includes(one))
      : [];
    if (barred.length > 0) return `${name} was to be written by hand, but it relies on the kit (${barred.join(', ')}).`;
  }
  return undefined;
}

/** For each code cell of a hand-out, in order, why it earns nothing, if it is a check of an answer that breaks the rule. */
export function shortcutsIn(
  cells: readonly { cell: Cell; statements: readonly Statement[] }[],
): (string | undefined)[] {
  const fieldOf = ({ metadata }: Cell, name: string): Record<string, unknown> =>
    isRecord(metadata[name]) ? metadata[name] : {};
  const scope = new Scope();
  const rules = new Map<unknown, AnswerRule>();
  return cells.map(({ cell, statements }) => {
    const { grade_id: id, grade, solution } = fieldOf(cell, 'nbgrader');
    const { names, byHand, tests } = fieldOf(cell, 'dsge-kit');
    scope.add(statements, { given: id !== undefined && !grade && !solution });
    if (Array.isArray(names) && isRecord(byHand)) rules.set(id, { names, byHand } as AnswerRule);
    if (!Array.isArray(tests)) return undefined;
    const tested = tests.flatMap((one) => rules.get(one) ?? []);
    const others = [...rules.values()].filter((rule) => !tested.includes(rule));
    return shortcutIn(
      statements.flatMap(({ uses }) => uses),
      tested,
      others,
      scope,
    );
  });
}
