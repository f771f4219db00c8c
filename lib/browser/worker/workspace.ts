import { ProtectedVariables } from '../../jupyter/kernel/protected';
import { rememberName, shareValue, shareVariable, type Variables } from '../../jupyter/kernel/variables';
import type { Binding, CompiledCell } from './compile';
import { Snapshot } from './snapshot';

/** A cell that has run, and what it takes to withdraw it. */
interface Run {
  links: CompiledCell['links'];
  readonly bindings: Binding[];
  readonly snapshot: Snapshot;
  /** Each gives one of the cell's names the meaning that it had before. */
  readonly unbind: (() => void)[];
  /** Each undoes something else that the cell may have done. */
  readonly undo: (() => void)[];
  /** The cell may have changed, past recall, a value of the run at this position. */
  spoils: number;
}

const GLOBALS = globalThis as Variables;

/**
 * The variables of the cells that have run, in the notebook's order. The last cells can be withdrawn, and all is then
 * as if they had never run. That spares a reader who edits a figure the minutes that the solvers above it took.
 */
export class Workspace {
  readonly variables: Variables = Object.create(null);
  protectedVariables = new ProtectedVariables(this.variables);
  private readonly runs: Run[] = [];
  private readonly ownGlobals = new Set(Object.keys(GLOBALS));

  private get bindings(): Binding[] {
    return this.runs.flatMap(({ bindings }) => bindings);
  }

  private get addedGlobals(): string[] {
    return Object.keys(GLOBALS).filter((name) => !this.ownGlobals.has(name));
  }

  /** Whether a cell that has run has declared this name. */
  has(name: string): boolean {
    return this.bindings.some((binding) => binding.name === name);
  }

  isConstant(name: string): boolean {
    return this.has(name) && !Object.getOwnPropertyDescriptor(this.variables, name)?.set;
  }

  /** These names, and all through which their values were made or their functions may reach. */
  private reach(names: readonly string[]): Set<string> {
    const links = this.runs.flatMap((run) => run.links);
    const reached = new Set(names);
    for (const name of reached) {
      for (const { from, to } of links) if (from.includes(name)) to.forEach((other) => reached.add(other));
    }
    return reached;
  }

  /** Starts the run of another cell. */
  begin(): void {
    const { protectedVariables, addedGlobals } = this;
    const classes = this.bindings.filter(({ isClass }) => isClass).map(({ get }) => get());
    const snapshot = new Snapshot(new Set(classes));
    const globals = addedGlobals.map((name) => Object.getOwnPropertyDescriptor(GLOBALS, name)?.value);
    const spoils = snapshot.add([Math, ...globals]) ? Infinity : 0;
    const undo = [
      () => void (this.protectedVariables = protectedVariables),
      () => this.addedGlobals.forEach((name) => delete GLOBALS[name]),
      ...addedGlobals.map((name) => rememberName(GLOBALS, name)),
    ];
    this.protectedVariables = protectedVariables.copy();
    this.runs.push({ links: [], bindings: [], snapshot, unbind: [], undo, spoils });
  }

  /** Notes all that the cell could change, through the names that it mentions or through `further` ones. */
  prepareFor({ declared, links }: CompiledCell, further: readonly string[]): void {
    const { variables } = this;
    const run = this.runs.at(-1) as Run;
    const reached = this.reach([...links.flatMap(({ to }) => to), ...further]);
    for (const [position, { bindings }] of this.runs.entries()) {
      for (const { name, get, set } of bindings.filter((binding) => reached.has(binding.name))) {
        const value = get();
        run.undo.push(rememberName(variables, name), () => set?.(value));
        if (!run.snapshot.add([value, variables[name]])) run.spoils = Math.min(run.spoils, position);
      }
    }
    run.unbind.push(...declared.map((name) => rememberName(variables, name)));
    run.links = links;
  }

  /** Passes a variable of the running cell on to later ones. */
  share(binding: Binding): void {
    const { name, get, set } = binding;
    this.runs.at(-1)?.bindings.push(binding);
    if (set) shareVariable(this.variables, name, get, set);
    else shareValue(this.variables, name, get());
  }

  /** A cell that has failed declares nothing, but what it assigned stays. */
  end(failed: boolean): void {
    const { snapshot, bindings, unbind } = this.runs.at(-1) as Run;
    snapshot.keepChanges();
    if (!failed) return;
    bindings.length = 0;
    for (const action of unbind) action();
  }

  /** Withdraws all but the first `wanted` cells, and more if those have been changed past recall. Returns how many stay. */
  rewind(wanted: number): number {
    let kept = wanted;
    while (this.runs.length > kept) {
      const { snapshot, unbind, undo, spoils } = this.runs.pop() as Run;
      snapshot.restore();
      for (const action of [...unbind, ...undo]) action();
      kept = Math.min(kept, spoils);
    }
    return this.runs.length;
  }
}
