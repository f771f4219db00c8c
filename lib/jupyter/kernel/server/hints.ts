import { slipHints } from '../../../report/slips';
import { lazy } from '../../../support/lazy';
import type { Failure } from '../protocol';

/** The exports that need Node. Their module would make this thread the kit's host, so it is not loaded here. */
const NODE_EXPORTS = ['exportFigure', 'exportTable', 'viewFigure', 'closeView'];
const kitNames = lazy(() => [...Object.keys(require('../../../portable')), ...NODE_EXPORTS]);

/** The hints at slips in a cell that has ended, after the `earlier` ones. */
export function hintsFor(source: string, failure: Failure | undefined, earlier: readonly string[]): string[] {
  if (!failure) return slipHints(source, undefined, { earlier, kitNames });
  const { ename: name, evalue: message } = failure;
  // The compiler's message starts with the line and the column.
  const line = Number(/^(\d+):\d+ - /.exec(message)?.[1] ?? 1);
  return slipHints(source, { name, message, line }, { earlier, kitNames });
}
