import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseExpressionAt } from 'acorn';
import * as kit from '../lib';
import { danfo } from '../lib/report/danfo';
import { temporaryFolder } from './helpers';
import { captureOutputs } from './report/helpers';

const { growth, perturb, InputError } = kit;
const solution = perturb(growth);
const frame = kit.tabulate({ y: { sd: 1 } });

/** The names of a function's parameters. One that is destructured is the options. */
function parametersOf(exported) {
  const { params = [] } = parseExpressionAt(`(${exported})`, 0, { ecmaVersion: 'latest' });
  return params.map((parameter) => (parameter.left ?? parameter.argument ?? parameter).name ?? 'options');
}

const FUNCTIONS = Object.entries(kit)
  .filter(([, exported]) => typeof exported === 'function')
  .map(([name, exported]) => ({ name, exported, parameters: parametersOf(exported) }));

/** A valid argument for each parameter, by its name or by the function's and its own. */
function argumentsIn(folder) {
  return {
    ...{ solution, frame, model: growth, source: solution, value: frame, measure: () => ({ y: 1 }) },
    ...{ file: join(folder, 'a'), path: join(folder, 'a'), text: kit.toDynare(growth), point: {} },
    ...{
      variable: 'y',
      formula: 'y',
      sample: [1, 2, 4],
      series: [1, 2, 4],
      start: [1],
      by: 'sum',
      periods: 1,
      smoothing: 1,
    },
    figure: kit.plot({ lines: { y: [1, 2] } }),
    problem: kit.growthBellman(growth),
    'newton problem': ([x]) => [x - 1],
    'dynareReport source': growth,
    'lucasTreePath model': kit.lucasTree,
    'simulatedStatistics options': { paths: 2 },
    'controlledStatistics options': { paths: 300 },
  };
}

test('every exported function that has options refuses an unknown one', async (context) => {
  const valid = argumentsIn(temporaryFolder(context));
  const calls = FUNCTIONS.filter(({ parameters }) => parameters.includes('options')).map(
    ({ name, exported, parameters }) => {
      const values = parameters.map((parameter) =>
        parameter === 'options'
          ? { ...valid[`${name} options`], nonsense: 1 }
          : (valid[`${name} ${parameter}`] ?? valid[parameter]),
      );
      return [name, () => exported(...values)];
    },
  );
  calls.push(
    ['verify', () => kit.verify('One', 1, 1, { nonsense: 1 })],
    ['check.close', () => kit.check.close('One', 1, 1, { nonsense: 1 })],
    ['check.between', () => kit.check.between('One', 1, 0, 2, { nonsense: 1 })],
    ['check.that', () => kit.check.that('One', true, { nonsense: 1 })],
    ['amend', () => kit.amend(growth, { nonsense: 1 })],
    ['defineModel', () => kit.defineModel({ nonsense: 1 })],
  );
  assert.ok(calls.length > 40);
  const lenient = [];
  for (const [name, call] of calls) {
    const error = await (async () => call())().then(
      () => 'no error',
      (thrown) => thrown,
    );
    if (!(error instanceof InputError && error.message.includes('"nonsense"'))) lenient.push(`${name}: ${error}`);
  }
  assert.deepEqual(lenient, []);
});

const CAPITAL = [20, 22, 24, 26];
const SHOCKS = [-0.02, -0.01, 0.01, 0.02];
const SIMULATION = { periods: 5, burnIn: 0 };

/** Every place that takes a list of numbers, as a function of that list. */
const TAKERS = {
  hpFilter: (list) => kit.hpFilter(list),
  aggregate: (list) => kit.aggregate(list, 2, 'sum'),
  density: (list) => kit.density(list),
  newton: (list) => kit.newton((x) => x.map((value) => value - 1), list),
  stationaryDistribution: (nodes) => kit.stationaryDistribution({ nodes, transition: new Array(16).fill(0.25) }),
  verify: (list) => kit.verify('Capital', list, CAPITAL),
  'check.close': (list) => kit.check.close('Capital', list, CAPITAL),
  'plot lines': (y) => kit.plot({ lines: { y } }).toPlotly().data[0].y,
  'plot densities': (y) => kit.plot({ densities: { y } }).toPlotly().data[0].y,
  expectedValues: (list) => kit.expectedValues(solution, 'c', { grid: { 'k(-1)': list } }),
  eulerErrors: (list) => kit.eulerErrors(solution, { grid: { 'k(-1)': list } }).max,
  stateHistogram: (list) => kit.stateHistogram(solution, { ...SIMULATION, grid: { 'k(-1)': list, z: SHOCKS } }).states,
  timeShares: (list) => kit.mapPaths(solution, SIMULATION, (path) => kit.timeShares(path, { 'k(-1)': list })).results,
};

test('whatever takes numbers takes a Series or a column, and refuses what is not numbers', (context) => {
  captureOutputs(context);
  context.mock.method(console, 'log', () => {});
  const takesList = ({ parameters }) => parameters.some((name) => ['series', 'sample', 'grid'].includes(name));
  assert.deepEqual(
    FUNCTIONS.filter((found) => takesList(found) && !(found.name in TAKERS)).map(({ name }) => name),
    [],
  );
  const columns = new (danfo().DataFrame)({ k: CAPITAL, z: SHOCKS }, { index: [...'abcd'] });
  const faults = Object.entries(TAKERS).flatMap(([name, take]) => {
    const expected = take(CAPITAL);
    try {
      for (const list of [columns.column('k'), columns.loc({ columns: ['k'] })]) assert.deepEqual(take(list), expected);
      for (const list of [[20, 'a', 24, 26], 'abcd', { k: CAPITAL }, columns])
        assert.throws(() => take(list), { name: /^(InputError|CheckFailed)$/ });
      return [];
    } catch (error) {
      return [`${name}: ${error.message}`];
    }
  });
  assert.deepEqual(faults, []);
});

test('verify pairs columns by label, and a chain’s matrix may be a frame', (context) => {
  captureOutputs(context);
  const { value } = kit.tabulate({ y: 2, c: 1 });
  kit.verify('In another order', value, value.sortValues());
  kit.verify('Against a record', value, { c: 1, y: 2 });
  assert.throws(() => kit.verify('Swapped', value, kit.tabulate({ c: 2, y: 1 })), /entry c is 1, not 2/);
  const transition = new (danfo().DataFrame)([
    [0.5, 0.5],
    [1, 0],
  ]);
  assert.deepEqual(
    [...kit.stationaryDistribution({ nodes: value, transition })].map((p) => Math.round(3e9 * p)),
    [2e9, 1e9],
  );
});
