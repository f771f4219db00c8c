import { isRecord } from '../notebook';
import { rememberName, type Variables } from './variables';

/** Names that a check is likely to use, and that no exercise has a reason to redefine. */
const BUILT_INS = Object.entries({ Math, Number, Array, Object, Float64Array, JSON, console });

interface Saved {
  readonly value: unknown;
  /** A copy of its fields, if it is a plain object such as a calibration. */
  readonly fields?: PropertyDescriptorMap;
  /** The cell that declared it. */
  readonly source?: string;
  /** Takes its name back from a student's variable. */
  readonly reclaim?: () => void;
}

function save(value: unknown, source?: string): Saved {
  const isPlain = isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;
  return { value, source, fields: isPlain ? Object.getOwnPropertyDescriptors(value) : undefined };
}

/** The variables of a teacher's cells, which get their values back whatever a student's cell has done to them. */
export class ProtectedVariables {
  constructor(
    private readonly variables: Variables,
    private readonly saved: Map<string, Saved> = new Map(BUILT_INS.map(([name, value]) => [name, save(value)])),
  ) {}

  get names(): string[] {
    return [...this.saved.keys()];
  }

  /** A copy that knows nothing of what this one protects from now on. */
  copy(): ProtectedVariables {
    return new ProtectedVariables(this.variables, new Map(this.saved));
  }

  protect(names: readonly string[], source: string): void {
    const { variables } = this;
    for (const name of names) {
      this.saved.set(name, { ...save(variables[name], source), reclaim: rememberName(variables, name) });
    }
  }

  /** The cells whose names have been given other values, and may have been given other types. */
  shadowedCells(): string[] {
    return [...this.saved].flatMap(([name, { value, source }]) =>
      source === undefined || Object.is(this.variables[name], value) ? [] : [source],
    );
  }

  restore(): void {
    for (const [name, value] of BUILT_INS) Reflect.set(globalThis, name, value);
    for (const [name, { value, fields = {}, reclaim }] of this.saved) {
      reclaim?.();
      this.variables[name] = value;
      for (const [key, field] of Object.entries(fields)) {
        const isIntact = Object.is(Reflect.getOwnPropertyDescriptor(value as object, key)?.value, field.value);
        if (isIntact || Reflect.defineProperty(value as object, key, field)) continue;
        throw new Error(`${name}.${key} has been changed, and cannot be put back.`);
      }
    }
  }
}
