import { STATEFUL_MARK } from './compile';

/** Copying more than this before each cell would take longer than most cells do. */
const MOST_OBJECTS = 200_000;
const MOST_ENTRIES = 20_000_000;

const PLAIN: readonly unknown[] = [Object.prototype, null];
/** A member that tells a matrix, a frame or series, a random stream and its generator. All of these change in place. */
const CHANGEABLE_BY_MEMBER = ['mmul', '$data', 'normals', 'unsafeNext'];

/** The contents of one object, as they were. */
interface Copy {
  readonly entries: ArrayLike<unknown>;
  /** Reads the contents as they are now. */
  read(): ArrayLike<unknown>;
  restore(): void;
}

function copyOfList(list: unknown[] | Float64Array): Copy {
  const entries = list.slice();
  const restore = (): void => {
    if (Array.isArray(list)) list.length = entries.length;
    for (let at = 0; at < entries.length; at++) list[at] = entries[at];
  };
  return { entries, read: () => list, restore };
}

function copyOfCollection(collection: Map<unknown, unknown> | Set<unknown>): Copy {
  const pairs = [...collection.entries()];
  const restore = (): void => {
    collection.clear();
    for (const [key, value] of pairs)
      void (collection instanceof Map ? collection.set(key, value) : collection.add(key));
  };
  return { entries: pairs.flat(), read: () => [...collection.entries()].flat(), restore };
}

/** No getter is called, since it may compute. */
function copyOfFields(object: object): Copy {
  const fields = Object.getOwnPropertyDescriptors(object);
  const entriesOf = (all: PropertyDescriptorMap): unknown[] => Object.keys(all).flatMap((key) => [key, all[key].value]);
  const restore = (): void => {
    for (const key of Object.getOwnPropertyNames(object)) Reflect.deleteProperty(object, key);
    for (const key of Object.keys(fields)) Reflect.defineProperty(object, key, fields[key]);
  };
  return { entries: entriesOf(fields), read: () => entriesOf(Object.getOwnPropertyDescriptors(object)), restore };
}

function hasChanged({ entries, read }: Copy): boolean {
  const now = read();
  if (now.length !== entries.length) return true;
  for (let at = 0; at < now.length; at++) if (!Object.is(now[at], entries[at])) return true;
  return false;
}

/** A closure with changing variables, an iterator and an object with private fields have state that cannot be read. */
function hasHiddenState(value: object, isOwnInstance: boolean): boolean {
  if (typeof value === 'function') return String(value).slice(0, -1).endsWith(STATEFUL_MARK);
  if (isOwnInstance) return /\.#/.test(String(value.constructor));
  return /Generator|Iterator|Weak(Map|Set)|Date/.test(Object.prototype.toString.call(value));
}

/** The data that a cell can reach, copied before it runs, so that what it changes in place can be put back. */
export class Snapshot {
  private readonly seen = new Set<unknown>();
  private copies: Copy[] = [];
  private entries = 0;

  /** `classes` are the notebook's own. The kit's models and solutions do not change, and are not looked into. */
  constructor(private readonly classes: ReadonlySet<unknown>) {}

  /** Copies a value with all that it holds. Returns false if some of that could not be put back. */
  add(root: unknown): boolean {
    for (const waiting = [root]; waiting.length > 0;) {
      const value = waiting.pop() as object;
      if (Object(value) !== value || this.seen.has(value)) continue;
      this.seen.add(value);
      const isOwnInstance = this.classes.has(Object.getPrototypeOf(value)?.constructor);
      this.entries += Array.isArray(value) || ArrayBuffer.isView(value) ? ((value as unknown[]).length ?? 0) : 0;
      if (this.seen.size > MOST_OBJECTS || this.entries > MOST_ENTRIES) return false;
      if (hasHiddenState(value, isOwnInstance)) return false;
      const copy = this.copyOf(value, isOwnInstance || this.classes.has(value));
      if (!copy) continue;
      this.copies.push(copy);
      if (!Array.isArray(copy.entries)) continue;
      for (const entry of copy.entries)
        if (typeof entry === 'object' || typeof entry === 'function') waiting.push(entry);
    }
    return true;
  }

  private copyOf(value: object, isOwn: boolean): Copy | undefined {
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'slice' in value)) return copyOfList(value as unknown[]);
    if (value instanceof Map || value instanceof Set) return copyOfCollection(value);
    const isPlain = PLAIN.includes(Object.getPrototypeOf(value));
    return isOwn || isPlain || CHANGEABLE_BY_MEMBER.some((key) => key in value) ? copyOfFields(value) : undefined;
  }

  /** Frees the copies of whatever the cell has left as it was. */
  keepChanges(): void {
    this.copies = this.copies.filter(hasChanged);
    this.seen.clear();
  }

  restore(): void {
    for (const copy of this.copies) copy.restore();
  }
}
