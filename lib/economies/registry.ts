import type { Model } from '../model/model';
import type { Method } from './economy';

/** A built-in economy, and the methods that are its own. Each is loaded at first use, so that `solve` starts quickly. */
interface Economy {
  readonly model: () => Model;
  readonly methods: Readonly<Record<string, () => Method>>;
}

/** The methods that work from any model's equations, beside perturbation. */
export const GENERAL_METHODS: Readonly<Record<string, () => Method>> = {};

export const ECONOMIES: Readonly<Record<string, Economy>> = {
  jermann: {
    model: () => (require('./jermann') as typeof import('./jermann')).jermann,
    methods: {},
  },
  growth: {
    model: () => (require('./growth') as typeof import('./growth')).growth,
    methods: {},
  },
  'recursive-growth': {
    model: () => (require('./recursive-growth') as typeof import('./recursive-growth')).recursiveGrowth,
    methods: {},
  },
};
