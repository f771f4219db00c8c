import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ECONOMIES, GENERAL_METHODS } from '../../lib/economies/registry';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { assertClose } from '../helpers';

// Policy values from calculations that share no code with the kit. Those by perturbation were confirmed with Dynare.
const folder = join(__dirname, '../fixtures/reference');
const cases = readdirSync(folder).flatMap((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')));

for (const { economy, name, method, order, logs, parameters, points, tolerance } of cases) {
  test(`${economy} (${name}) by ${method}${order ? ` of order ${order}` : ''}${logs ? ' in logs' : ''}`, () => {
    const model = ECONOMIES[economy].model().with(parameters);
    const solver = { ...GENERAL_METHODS, ...ECONOMIES[economy].methods }[method];
    const solution =
      method === 'perturbation'
        ? perturb(model, { order, logs })
        : solver().solve(model, { order, points: points.map(({ at }) => at) });
    for (const { at, values } of points) {
      const actual = solution.at(at);
      for (const key of Object.keys(values))
        assertClose(actual[key] / values[key], 1, tolerance, `${key} at ${JSON.stringify(at)}`);
    }
  });
}
