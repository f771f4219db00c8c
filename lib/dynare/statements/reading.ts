import { basename, dirname, extname, join } from 'pathe';
import type { InputError } from '../../support/errors';
import { suggestion } from '../../support/spelling';
import { MOST_VARIABLES } from '../../model/canonical';
import { type Expression, fold, parameter, shock, variable } from '../../model/expression';
import { Scanner, type Token } from '../../model/scanner';
import type { Assignment, Equation, SymbolLabel } from '../../model/specification';
import type { Settings, Stop } from '../commands/stops';
import type { Expansion } from '../text/macro/expand';
import { describeOrigin, isFile, type Origin, readSource } from '../text/source';
import { Timeline } from './timeline';

/** What a declared name is. A `constant` is a `varexo_det`, and a `trend` a `trend_var`. */
export type Kind = 'variable' | 'shock' | 'parameter' | 'constant' | 'trend';

/** How a trend grows, or how a variable is deflated: by a product, or in logs by a sum. */
export interface Trend {
  readonly factor: Expression;
  readonly additive: boolean;
}

/** Makes the entries of a MATLAB list, when a dated shock asks for them. */
export type List = () => readonly Expression[];

/** A statement that is passed over. */
export interface Skipped {
  readonly what: string;
  readonly offset: number;
}

/** A statement that has been read, and counts as skipped unless a later command uses it. */
export interface Waiting extends Skipped {
  /** Its place in the timeline. */
  readonly position: number;
  /** Whether it is a `steady`, `resid` or `check`, which is used by being reported. */
  readonly isReport?: boolean;
  isUsedBy(stop: Stop): boolean;
}

const MOST_SHOCKS = 1000;
const MOST_NAMES = 10_000;
const MOST_TERMS = 500_000;
const MOST_STATEMENTS = 50_000;

/** Everything that has been read from a file so far. */
export class Reading {
  readonly scanner: Scanner;
  readonly kinds = new Map<string, Kind>();
  /** Where each name was declared. */
  readonly offsets = new Map<string, number>();
  readonly labels = new Map<string, SymbolLabel>();
  /** The names of the model block: declared ones and `#` locals. */
  readonly scope = new Map<string, Expression>();
  readonly predetermined = new Set<string>();
  readonly logged = new Set<string>();
  readonly trends = new Map<string, Trend>();
  readonly deflators = new Map<string, Trend>();

  readonly equations: Equation[] = [];
  /** The positions of the equations tagged `[dynamic]`, and the `[static]` ones that pair with them. */
  readonly dynamic: number[] = [];
  readonly static: Equation[] = [];
  /** The variables that stand for `EXPECTATION` terms, each with the term that it forecasts. */
  readonly forecasts: (Assignment & { readonly place: string })[] = [];
  /** The fault of an `mcp` tag that cannot be read. It matters only where the tags are enforced. */
  faultyBound?: InputError;
  /** The names that `differentiate_forward_vars` lists; all of them if the list is empty. */
  differentiated?: readonly string[];
  readonly external = new Set<string>();
  linear = false;

  /** The names of the variances and covariances that have been set. */
  readonly covariances = new Set<string>();
  readonly timeline = new Timeline();
  /** The lines of `steady_state_model`, and the names that they assign. */
  readonly steadyState: Assignment[] = [];
  readonly steadyNames = new Set<string>();
  /** The path of a `homotopy_setup` block, which each `steady` follows while `homotopy_mode` is on. */
  homotopy: { readonly name: string; readonly first?: Expression; readonly last: Expression }[] = [];
  /** The parameters that a formula used before they had a value, and where. */
  readonly usedEarly = new Map<string, number>();
  /** The MATLAB variables, with the place of the last assignment to each. */
  readonly workspace = new Map<string, number>();
  /** Stands for any MATLAB variable, once a statement such as `load` may have made some. */
  loaded?: Expression;
  /** The entries of a MATLAB variable that is a plain list, by the unknown value that stands for it. */
  readonly lists = new Map<Expression | undefined, List>();
  /** Likewise, the position that a look-up of a name gives. */
  readonly positions = new Map<Expression, number>();
  /** The open MATLAB `if`, `for` and like blocks. */
  readonly controls: Token[] = [];

  settings: Settings = {
    defaults: {},
    options: new Map(),
    solver: new Map(),
    seed: 0,
    checksSteadyState: true,
    boundsSteadyState: false,
    boundsPath: false,
  };
  /** The commands that compute, in order. */
  readonly stops: Stop[] = [];
  /** The first fault after such a command. From there on, only the statements that shape the equations count. */
  broken?: InputError;
  /** How long the timeline was at the first command that estimates parameters. */
  beforeEstimation?: number;
  readonly skipped: Skipped[] = [];
  waiting: Waiting[] = [];
  /** An error to report at the end, unless the file has a plainer one. */
  fault?: InputError;
  readonly remarks: Set<string>;
  private terms = 0;
  private statements = 0;
  private readonly scripts = new Map<string, string | undefined>();
  private readonly byKind = new Map<Kind, Set<string>>();

  constructor(
    readonly file: string,
    private readonly expansion: Expansion,
  ) {
    this.remarks = new Set(expansion.remarks);
    this.scanner = new Scanner(expansion.text, (line) => describeOrigin(expansion.origins[line - 1] ?? { file, line }));
  }

  /** The file's name, without its folder and ending. */
  get name(): string {
    return basename(this.file, extname(this.file));
  }

  originOf(offset: number): Origin {
    return this.expansion.origins[this.scanner.lineAt(offset) - 1];
  }

  /** "line 12", or "shocks.inc, line 3" in an included file. */
  place(offset: number): string {
    const { file, line } = this.originOf(offset);
    return file === this.file ? `line ${line}` : describeOrigin({ file: basename(file), line });
  }

  error({ offset }: { readonly offset: number }, message: string): InputError {
    return this.scanner.error(offset, message);
  }

  /** The text of the MATLAB file `name`.m beside the model, if there is one. */
  script(name: string): string | undefined {
    const path = join(dirname(this.file), `${name}.m`);
    if (!this.scripts.has(name)) this.scripts.set(name, isFile(path) ? readSource(path) : undefined);
    return this.scripts.get(name);
  }

  countStatements(count: number, offset: number): void {
    this.statements += count;
    if (this.statements > MOST_STATEMENTS)
      throw this.error({ offset }, `The file passes the limit of ${MOST_STATEMENTS} statements.`);
  }

  /** Counts the terms of an expression that is used or made, so that no rewriting grows without bound. */
  counted(expression: Expression, offset: number): Expression {
    fold([expression], () => this.terms++);
    if (this.terms <= MOST_TERMS) return expression;
    throw this.error({ offset }, `The model passes the limit of ${MOST_TERMS} terms.`);
  }

  /** Changes what is in force for later commands. */
  set(changes: Partial<Settings>): void {
    this.settings = { ...this.settings, ...changes };
  }

  wait(what: string, offset: number, isUsedBy: Waiting['isUsedBy'], isReport = false): void {
    this.waiting.push({ what, offset, position: this.timeline.events.length, isUsedBy, isReport });
  }

  skip(what: string, offset: number): void {
    this.skipped.push({ what, offset });
  }

  /** A value that is not known here. `reason` completes "The model depends on …". */
  unknown(at: { readonly offset: number }, reason: string, remedy = 'Assign the number itself.'): Expression {
    return this.timeline.unknown(() => this.error(at, `The model depends on ${reason}. ${remedy}`));
  }

  /** Records a value. Inside a MATLAB block it is unknown, since the block may run never or many times. */
  assign(name: string, value: Expression, at: Token): void {
    const control = this.controls.at(-1);
    const reason =
      control && `${at.text}, which is set inside the MATLAB "${control.text}" of ${this.place(control.offset)}`;
    this.timeline.assign(name, reason ? this.unknown(at, reason, 'MATLAB is never run: use @#if or @#for.') : value);
  }

  names(...kinds: Kind[]): string[] {
    return kinds.flatMap((kind) => [...(this.byKind.get(kind) ?? [])]);
  }

  /** `base`, or a variant of it that is not declared. */
  unusedName(base: string): string {
    while (this.scope.has(base)) base += '_';
    return base;
  }

  declare({ text, offset }: Pick<Token, 'text' | 'offset'>, kind: Kind): void {
    // Dynare allows a declaration to be repeated.
    if (this.kinds.get(text) === kind) return;
    if (this.scope.has(text)) {
      const first = this.place(this.offsets.get(text) ?? offset);
      throw this.error({ offset }, `"${text}" is already declared, at ${first}. Give this one another name.`);
    }
    const most = { variable: MOST_VARIABLES, shock: MOST_SHOCKS }[kind as string] ?? MOST_NAMES;
    const names = (this.byKind.get(kind) ?? new Set<string>()).add(text);
    this.byKind.set(kind, names);
    if (names.size > most) throw this.error({ offset }, `A model may have at most ${most} ${kind}s.`);
    this.kinds.set(text, kind);
    this.offsets.set(text, offset);
    this.scope.set(
      text,
      kind === 'shock' ? shock(text) : kind === 'variable' || kind === 'trend' ? variable(text) : parameter(text),
    );
  }

  undeclare(name: string): void {
    for (const names of [this.kinds, this.scope, ...this.byKind.values()]) names.delete(name);
  }

  /** The kind of a name that must be of one of `kinds`. */
  kindOf(token: Token, ...kinds: Kind[]): Kind {
    const kind = this.kinds.get(token.text);
    if (kind && kinds.includes(kind)) return kind;
    const advice = kind ? ` It is a ${kind}.` : suggestion(token.text, this.names(...kinds)) || ' Declare it first.';
    throw this.error(token, `"${token.text}" is not a declared ${kinds[0]}.${advice}`);
  }
}
