import type { CompiledFunction } from '../../model/compile';
import { Spline } from '../../numerics/approximation/interpolation';
import { Stencil } from '../../numerics/approximation/stencil';
import { CertaintyEquivalent } from './certainty';
import type { BellmanOperator } from './operator';
import { NODE } from './problem';
import type { Stage } from './acceleration/stages';

/** Tables are read as smoothly as the value was interpolated. */
export function stencilOf({ grid, interpolation }: Stage): Stencil {
  return new Stencil(grid, interpolation === 'linear' ? 'linear' : 'cubic');
}

/** One table for each output of a function of the node (k, z, x, …), whose further entries come from `inputs`. */
function tabulate(
  { grid, chain }: Stage,
  formulas: CompiledFunction,
  count: number,
  inputs: readonly Float64Array[],
): Float64Array[] {
  const { nodes } = grid;
  const tables = Array.from({ length: count }, () => new Float64Array(inputs[0].length));
  const node = new Float64Array(NODE.control + inputs.length);
  const outputs = new Float64Array(count);
  const fillRow = (first: number): void => {
    for (let column = 0, at = first; column < nodes.length; column++, at++) {
      node[NODE.k] = nodes[column];
      for (let i = 0; i < inputs.length; i++) node[NODE.control + i] = inputs[i][at];
      formulas(node, outputs);
      for (let i = 0; i < count; i++) tables[i][at] = outputs[i];
    }
  };
  for (let state = 0; count > 0 && state < chain.nodes.length; state++) {
    node[NODE.z] = chain.nodes[state];
    fillRow(state * nodes.length);
  }
  return tables;
}

/** Overwrites a table of f with ln E exp(f) tomorrow, after each point's own choice. */
function forecast({ size, next, stage }: BellmanOperator, table: Float64Array): Float64Array {
  const expected = new Float64Array(size);
  const stencil = stencilOf(stage);
  new CertaintyEquivalent(stage.chain, size, 1).of(table, expected);
  const columns = stage.grid.nodes.length;
  for (let row = 0; row < size; row += columns) {
    for (let at = row; at < row + columns; at++) {
      stencil.moveTo(next[at]);
      table[at] = stencil.read(expected, row);
    }
  }
  return table;
}

/** ∂w/∂k′ at each point's own choice. */
function futureSlopes({ next, stage, certainty }: BellmanOperator, values: Float64Array): Float64Array {
  const table = new Float64Array(values.length);
  certainty.of(values, table);
  const spline = new Spline(stage.grid, stage.interpolation);
  const columns = stage.grid.nodes.length;
  for (let row = 0; row < table.length; row += columns) {
    spline.fit(table.subarray(row, row + columns));
    for (let at = row; at < row + columns; at++) table[at] = spline.derivativeAt(next[at]);
  }
  return table;
}

/** A table for each of the problem's `forecasts` and `results`. */
export function derivedTables(
  operator: BellmanOperator,
  values: Float64Array,
): Record<'forecasts' | 'results', Float64Array[]> {
  const { problem, stage, control, future } = operator;
  const inputs = [control, values, future, problem.needsFutureSlope ? futureSlopes(operator, values) : future];
  const forecasts = tabulate(stage, problem.forecasts, problem.forecastCount, inputs).map((table) =>
    forecast(operator, table),
  );
  return { forecasts, results: tabulate(stage, problem.results, problem.resultCount, [...inputs, ...forecasts]) };
}
