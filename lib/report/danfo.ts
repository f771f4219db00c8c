import { host } from '../support/host';
import { lazy } from '../support/lazy';

export type Danfo = typeof import('danfojs-node');

/** danfo with its faults mended, loaded at first use. Cells, programs and pages all get it from here. */
export const danfo = lazy((): Danfo =>
  (require('./danfo/mend') as typeof import('./danfo/mend')).mend(host().loadDanfo() as Danfo),
);
