// What a cell gets when it imports nodeplotlib. The package's own `plot` would start a server and open a window.
import { displayFigure, toFigure } from './figure';

/** As much of an RxJS Observable as is used here. */
interface Stream {
  subscribe(next: (traces: object[]) => void): { unsubscribe(): void };
}

/** Draws traces under the cell. Of a stream of them, it draws the first. */
export function plot(data: readonly object[] | Stream, layout?: object): void {
  const draw = (traces: readonly object[]): void => displayFigure(toFigure({ data: traces, layout }));
  if (typeof (data as Stream | undefined)?.subscribe !== 'function') return draw(data as object[]);
  let isDrawn = false;
  const subscription = (data as Stream).subscribe((traces) => {
    if (isDrawn) return;
    isDrawn = true;
    queueMicrotask(() => subscription.unsubscribe());
    draw(traces);
  });
}
