// Stands in for mathjs. The kit replaces danfo's other statistics, in lib/report/danfo/statistics.ts.

/** The most frequent values. */
export function mode(values: readonly unknown[]): unknown[] {
  const counts = new Map<unknown, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
  return [...counts.keys()].filter((value) => counts.get(value) === most);
}
