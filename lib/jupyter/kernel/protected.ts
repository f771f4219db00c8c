import { isRecord } from '../notebook';

/** Names that a check is likely to use, and that no exercise has a reason to redefine. */
const BUILT_INS = Object.entries({ Math, Number, Array, Object, Float64Array, JSON, console });

interface Saved {
  readonly value: unknown;
  /** A copy of its fields, if it is a plain object such as a calibration. */
  readonly fields?: PropertyDescriptorMap;
  /** The cell that declared it. */
  readonly source?: string;
}

function save(value: unknown, source?: string): Saved {
  const isPlain = isRecord(value) && Object.getPrototypeOf(value) === Object.prototype;
  return { value, source, fields: isPlain ? Object.getOwnPropertyDescriptors(value) : undefined };
}

/** The variables of a teacher's cells, which get their values back whatever a student's cell has done to them. */
export class ProtectedVariables {
  private readonly saved = new Map(BUILT_INS.map(([name, value]) => [name, save(value)]));

  constructor(private readonly variables: Record<string, unknown>) {}

  protect(names: readonly string[], source: string): void {
    for (const name of names) this.saved.set(name, save(this.variables[name], source));
  }

  /** The cells whose names have been given other values, and may have been given other types. */
  shadowedCells(): string[] {
    return [...this.saved].flatMap(([name, { value, source }]) =>
      source === undefined || Object.is(this.variables[name], value) ? [] : [source],
    );
  }

  restore(): void {
    for (const [name, value] of BUILT_INS) Reflect.set(globalThis, name, value);
    for (const [name, { value, fields = {} }] of this.saved) {
      this.variables[name] = value;
      for (const [key, field] of Object.entries(fields)) {
        const isIntact = Object.is(Reflect.getOwnPropertyDescriptor(value as object, key)?.value, field.value);
        if (isIntact || Reflect.defineProperty(value as object, key, field)) continue;
        throw new Error(`${name}.${key} has been changed, and cannot be put back.`);
      }
    }
  }
}
