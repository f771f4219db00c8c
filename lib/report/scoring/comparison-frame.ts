import { type DataFrame, tabulate } from '../frames';
import type { Result } from './results';

/**
 * A printed table set against ours.
 * @example const asFrame = (comparison: Comparison) => comparison.toFrame().sortValues('Gap');
 */
export interface Comparison {
  /**
   * A row for each printed cell, with the columns `Row`, `Column`, `Printed`, `Ours`, `Gap`, `Standard error` and
   * `Verdict`. The gap is ours less the printed number.
   */
  toFrame(): DataFrame;
}

/** Judged cells as a frame. Those of a whole paper also name their table. */
export function comparisonFrame(results: readonly Result[], { withTable = false, isJudged = true }): DataFrame {
  const labelOf = ({ table, row, column }: Result): string => `${withTable ? `Table ${table}: ` : ''}${row}, ${column}`;
  return tabulate(new Map(results.map((result) => [labelOf(result), result])), (result) => ({
    ...(withTable && { Table: result.table }),
    Row: result.row,
    Column: result.column,
    Printed: Number(result.published),
    Ours: result.computed,
    Gap: result.computed - Number(result.published),
    'Standard error': result.standardError,
    Verdict: isJudged ? result.verdict : 'not judged',
  }));
}
