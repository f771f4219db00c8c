// The variables that cells share, under the kernel and in a page. Each cell runs as a function with local variables of
// its own, and later cells find them as the properties of one object.

export type Variables = Record<string, unknown>;

/** Shares a value under a name, in place of any earlier variable of that name. */
export function shareValue(variables: Variables, name: string, value: unknown): void {
  Object.defineProperty(variables, name, { value, writable: true, configurable: true, enumerable: true });
}

/** Shares a cell's local variable itself, so that the cell's functions see what a later cell assigns to it. */
export function shareVariable(
  variables: Variables,
  name: string,
  get: () => unknown,
  set: (value: unknown) => void,
): void {
  Object.defineProperty(variables, name, { get, set, configurable: true, enumerable: true });
}

/** Returns an action that makes a name stand again for the variable that it stands for now, or for none. */
export function rememberName(variables: Variables, name: string): () => void {
  const property = Object.getOwnPropertyDescriptor(variables, name);
  return () => void (property ? Object.defineProperty(variables, name, property) : delete variables[name]);
}
