/** How tightly a piece of text holds together: a looser one needs brackets inside a tighter one. */
export enum Binding {
  Comparison,
  Sum,
  Product,
  Power,
  Atom,
}

/** Part of a printed expression. */
export interface Piece {
  readonly text: string;
  readonly binding: Binding;
}
