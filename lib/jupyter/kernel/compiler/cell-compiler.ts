import { relative } from 'node:path';
import { CELL_PREFIX, type CompiledCell, type Frame, type Script } from '../threads';
import type { Conversion, Diagnostic } from '../tslab-internals';
import { withAlias } from './reserved';
import { type LineFinder, translate } from './script';
import { withoutOptimiser } from './typescript-internals';

/** The text of a cell, and the number that the notebook shows beside it. */
export interface Source {
  readonly text: string;
  readonly count: number;
}

/** A line, counted from 1, of a cell or of one of the user's files. */
export interface Place {
  readonly line: number;
  readonly cell?: Source;
  readonly file?: string;
  readonly inFunction?: string;
}

export interface Compilation {
  readonly diagnostics: readonly Diagnostic[];
  /** Missing if the cell has errors, or nothing to run. */
  readonly cell?: CompiledCell;
  /** Makes the cell's declarations known to later cells. */
  keep(): void;
}

/** Compiles cells to scripts, and remembers the way back from a script to its source. */
export class CellCompiler {
  private readonly scripts = new Map<string, Pick<Place, 'cell' | 'file'> & { sourceLine: LineFinder }>();
  private readonly newFiles: Script[] = [];

  constructor(private readonly converter: { convert(source: string): Conversion }) {}

  compile(source: Source): Compilation {
    return withoutOptimiser(() => {
      const { diagnostics, cell, result, files, keep } = this.converter.convert(withAlias(source.text));
      for (const [name, module] of files) {
        const { code, sourceLine } = translate(module, 'file');
        this.scripts.set(name, { file: relative(process.cwd(), name).replace(/\.js$/, ''), sourceLine });
        this.newFiles.push({ name, code });
      }
      if (!cell) return { diagnostics, keep };
      const name = `${CELL_PREFIX}${this.scripts.size}`;
      const { sourceLine, ...script } = translate(cell, 'cell');
      this.scripts.set(name, { cell: source, sourceLine });
      return { diagnostics, cell: { ...script, name, result }, keep };
    });
  }

  /** Gives the names of an earlier cell back their types. */
  declareAgain(text: string): void {
    this.compile({ text, count: 0 }).keep();
  }

  /** The user's files that have been compiled since the last call. */
  takeFiles(): Script[] {
    return this.newFiles.splice(0);
  }

  /** Whether a script is one of the user's cells or files. */
  hasCompiled(script: string): boolean {
    return this.scripts.has(script);
  }

  /** Where a frame is in the user's own code, if it is there. */
  locate({ script, line, column, inFunction }: Frame): Place | undefined {
    const known = this.scripts.get(script);
    return known && { cell: known.cell, file: known.file, line: known.sourceLine(line, column), inFunction };
  }
}
