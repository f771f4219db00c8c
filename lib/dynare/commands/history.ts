import { type Dated, datedLeavesOf, datedName, evaluate, variable } from '../../model/expression';
import type { Model, Values } from '../../model/model';
import { lazy } from '../../support/lazy';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { historyName } from '../statements/timeline';
import type { Replay } from './replay';

/** The level of a variable or shock in a period up to 0. */
export type History = (name: string, period: number) => number;

/**
 * What `histval` gives, as it stands in `replay`. As in Dynare, what it leaves out is 0, and so is an expectation that
 * was formed before period 1 of anything later. That is seldom meant, so it gets a warning where `usual` is not 0.
 */
export function historyIn(replay: Replay, usual: (name: string) => number, what: string): History {
  const { added, specification, levels } = replay.assembly;
  const model = lazy(() => replay.model());
  const given = replay.snapshot();
  const levelOf: History = (name, period) => {
    const definition = added.find((own) => own.name === name)?.value;
    if (period > 0) return NaN;
    if (!definition) return given(historyName(name, period)) ?? 0;
    const mean = (shock: string): number => model().parameters[levels.get(shock) ?? ''] ?? 0;
    return evaluate(definition, (leaf) => {
      if (leaf.kind === 'variable') return levelOf(leaf.name, period + leaf.lag);
      if (leaf.kind === 'shock') return levelOf(leaf.name, period + leaf.lag) - mean(leaf.name);
      return leaf.kind === 'steady' ? usual(leaf.name) : model().parameters[leaf.name];
    });
  };

  const missing = new Set<string>();
  let lacksExpectation = false;
  for (const { name, lag } of datedLeavesOf(...specification.equations.flatMap(({ left, right }) => [left, right]))) {
    for (let period = 0; period > lag; period--) {
      if (added.some((own) => own.name === name)) lacksExpectation ||= Number.isNaN(levelOf(name, period));
      else if (usual(name) !== 0 && given(historyName(name, period)) === undefined)
        missing.add(period === 0 ? `${name}(0)` : datedName(name, period));
    }
  }
  if (missing.size > 0)
    warn(`histval leaves out ${listNames([...missing])}, so the ${what} starts from 0 there, as in Dynare.`);
  if (lacksExpectation) {
    warn(
      `histval cannot give an EXPECTATION that was formed before period 1, so the ${what} starts from 0 there, as in ` +
        'Dynare. To give it a value, declare a variable for the expectation.',
    );
  }
  return (name, period) => levelOf(name, period) || 0;
}

/** Where `histval` starts a simulation of `model`, in the form that a simulator takes. */
export function simulationStart(replay: Replay, model: Model): Values {
  const { structure, parameters } = model;
  const steady = model.steadyState();
  const usual = (name: string): number => steady[name] ?? parameters[replay.assembly.levels.get(name) ?? ''] ?? 0;
  const history = historyIn(replay, usual, 'simulation');
  const valueOf = ({ kind, name, lag }: Dated): number => history(name, lag) - (kind === 'shock' ? usual(name) : 0);
  const copies = new Map(structure.auxiliaries.map(({ name, copies }) => [name, copies]));
  return Object.fromEntries(
    [...structure.lagged].map((name) => [
      structure.label(variable(name, -1)),
      valueOf(copies.get(name) ?? variable(name)),
    ]),
  );
}
