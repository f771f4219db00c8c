// Larger type needs wider lines, markers and margins too, so a whole spec is magnified at once.

type Attributes = Record<string, unknown>;

/** Plotly's attributes that are lengths in pixels wherever they occur. */
const LENGTHS = /^(ticklen|itemwidth|entrywidth|thickness|standoff|[xy]shift|(arrow|line|grid|tick|zeroline)width)$/;

function isLength(key: string, owner: string, siblings: Attributes): boolean {
  if (key === 'size') return /font$|^marker$/.test(owner);
  if (key === 'width') return /^(line|error_[xy])$/.test(owner);
  if (key === 'ax' || key === 'ay') return (siblings[`${key}ref`] ?? 'pixel') === 'pixel';
  return owner === 'margin' || (LENGTHS.test(key) && siblings[`${key}mode`] !== 'fraction');
}

/**
 * A copy of part of a spec, with `change` applied to each value that is neither a list nor an object. An entry of a
 * list has the list's key. `owner` is the key of the object that holds the value.
 */
export function mapAttributes<Part>(
  part: Part,
  change: (value: unknown, key: string, owner: string, siblings: Attributes) => unknown,
): Part {
  const visit = (value: unknown, key: string, owner: string, siblings: Attributes): unknown => {
    if (Array.isArray(value)) return value.map((entry) => visit(entry, key, owner, siblings));
    if (typeof value !== 'object' || value === null) return change(value, key, owner, siblings);
    const entries = Object.entries(value).map(([name, inner]) => [name, visit(inner, name, key, value as Attributes)]);
    return Object.fromEntries(entries);
  };
  return visit(part, '', '', {}) as Part;
}

/** A spec with its text, lines, markers and margins so many times as large. Its width and height stay. */
export function magnified<Spec>(spec: Spec, factor: number): Spec {
  if (factor === 1) return spec;
  const times = (length: number): number => Number((length * factor).toFixed(2));
  return mapAttributes(spec, (value, key, owner, siblings) => {
    if (typeof value === 'number') return isLength(key, owner, siblings) ? times(value) : value;
    if (key !== 'dash' || typeof value !== 'string') return value;
    return value.replace(/[\d.]+(?=px)/g, (length) => String(times(Number(length))));
  });
}
