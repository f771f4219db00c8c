import type { Model } from '../model/model';
import type { Method } from './economy';

type Methods = Readonly<Record<string, () => Method>>;

// Each module is loaded at first use, so that `solve` pays only for the economy and the method that it runs.
const projection = (): typeof import('./projection-methods') => require('./projection-methods');
const bellman = (): typeof import('./growth-bellman') => require('./growth-bellman');
const lucasTree = (): typeof import('./lucas-tree') => require('./lucas-tree');
const lucasMethods = (): typeof import('./lucas-tree-methods') => require('./lucas-tree-methods');
const burnsideMethods = (): typeof import('./burnside-methods') => require('./burnside-methods');
const burnside = (): typeof import('./burnside') => require('./burnside');
const jermann = (): typeof import('./jermann') => require('./jermann');
const jermannMethods = (): typeof import('./jermann-methods') => require('./jermann-methods');
const growth = (): typeof import('./growth') => require('./growth');
const recursiveGrowth = (): typeof import('./recursive-growth') => require('./recursive-growth');

/** The methods that work from any model's equations, beside perturbation. */
export const GENERAL_METHODS: Methods = {
  chebyshev: () => projection().projectionMethod('chebyshev'),
  galerkin: () => projection().projectionMethod('galerkin'),
  'finite-elements': () => projection().projectionMethod('finite-elements'),
  smolyak: () => projection().projectionMethod('smolyak'),
  'time-iteration': () => projection().timeIterationMethod,
};

/** The built-in economies, and the methods that are their own. */
export const ECONOMIES: Readonly<Record<string, { readonly model: () => Model; readonly methods: Methods }>> = {
  'lucas-tree': {
    model: () => lucasTree().lucasTree,
    methods: {
      exact: () => lucasMethods().lucasTreeExactMethod,
      'extended-path': () => lucasMethods().lucasTreePathMethod,
    },
  },
  burnside: {
    model: () => burnside().burnside,
    methods: {
      exact: () => burnsideMethods().burnsideExactMethod,
      'stochastic-taylor': () => burnsideMethods().stochasticTaylorMethod,
    },
  },
  jermann: { model: () => jermann().jermann, methods: { lognormal: () => jermannMethods().jermannLognormalMethod } },
  growth: { model: () => growth().growth, methods: { 'value-iteration': () => bellman().growthValueIteration } },
  'recursive-growth': {
    model: () => recursiveGrowth().recursiveGrowth,
    methods: { 'value-iteration': () => bellman().recursiveGrowthValueIteration },
  },
};
