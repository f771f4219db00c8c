import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { mean, standardDeviation } from 'simple-statistics';
import type { FourMoments } from '../../lib/analysis/moments/quadrature';
import { momentsOnDraws } from '../../lib/analysis/moments/on-draws';
import { burnside } from '../../lib/economies/burnside';
import { burnsideExact } from '../../lib/economies/burnside-exact';
import { growth } from '../../lib/economies/growth';
import { randomStream } from '../../lib/numerics/probability/random';
import { perturb } from '../../lib/solvers/perturbation/perturb';
import { redefine } from '../../lib/solvers/redefine';
import { assertAllClose } from '../helpers';

const listed = (of: FourMoments): number[] => [of.mean, of.standardDeviation, of.skewness, of.kurtosis];
const draws = [1, 2].map((seed) => randomStream(seed).normals(60));

function plainMoments(series: number[]): number[] {
  const [centre, spread] = [mean(series), standardDeviation(series)];
  return [centre, spread, ...[3, 4].map((power) => mean(series.map((value) => ((value - centre) / spread) ** power)))];
}

test('the moments are those of a plain simulation of the closed form and its innovation', () => {
  const settings = fc.tuple(fc.constantFrom(-0.8, -0.139, 0.5, 0.9), fc.constantFrom(1e-4, 0.015), fc.nat(20));
  const agrees = ([rho, sigma, burnIn]: [number, number, number]): void => {
    const exact = burnsideExact(burnside.with({ rho, sigma }));
    const { xbar } = burnside.parameters;
    const byPath = draws.map((path) => {
      const x = [xbar];
      path.forEach((draw, t) => x.push(xbar + rho * (x[t] - xbar) + sigma * draw));
      const levels = x.slice(1).map((x) => exact.at({ x }).y);
      const innovations = [...path].map((draw, t) => exact.innovation(x[t], sigma * draw));
      return [levels, innovations].flatMap((series) => plainMoments(series.slice(burnIn)));
    });
    const { level, innovation } = momentsOnDraws(exact, 'y', { draws, burnIn });
    const expected = byPath[0].map((first, i) => (first + byPath[1][i]) / 2);
    assertAllClose([...listed(level), ...listed(innovation)], expected, 1e-7);
  };
  fc.assert(fc.property(settings, agrees), { seed: 1, numRuns: 10 });
});

test('a constant has no spread, skewness or kurtosis', () => {
  const { level, innovation } = momentsOnDraws(burnsideExact(burnside.with({ theta: 0 })), 'y', { draws });
  assertAllClose([level.mean], [19], 1e-12);
  for (const of of [level, innovation]) assert.deepEqual(listed(of).slice(1), [0, NaN, NaN]);
});

test('rules and draws that the tables cannot follow are refused', () => {
  const linear = perturb(burnside);
  for (const y of ['max(x, 0.03)', 'log(x)'])
    assert.throws(() => momentsOnDraws(redefine(linear, { y }), 'y', { draws }), /kink, or is too steep or undefined/);
  assert.throws(() => momentsOnDraws(perturb(growth), 'y', { draws }), /only state/);
  for (const bad of [NaN, 100]) assert.throws(() => momentsOnDraws(linear, 'y', { draws: [[0, bad]] }), /draw 2 of/);
  assert.throws(() => momentsOnDraws(linear, 'y', { draws, burnIn: 59 }), /after the burn-in/);
  assert.throws(() => momentsOnDraws(linear, 'y', { draws: [] }), /list of paths/);
  assert.throws(() => momentsOnDraws(linear, 'y', { draws, burn: 1 } as never), /burnIn/);
});
