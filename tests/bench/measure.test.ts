import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inNode, unlessInstalled } from '../../bench/contenders';
import { measure } from '../../bench/measure';

const scripted = (label, times, answer = [1], order = []) => ({
  label,
  run: async () => (order.push(label), { seconds: times.shift(), megabytes: 10, answer }),
});
const workload = { name: 'test', description: '', tolerance: 1e-3, target: { speedup: 2, megabytes: 20 } };

test('the sides take turns, and targets are judged on medians', async () => {
  const order = [];
  const [ours, peer] = [scripted('a', [1, 2, 90], [1], order), scripted('b', [3, 100, 1], [1.0001], order)];
  const outcome = await measure({ ...workload, ours, peer }, 3);
  assert.equal(order.join(''), 'ababab');
  assert.deepEqual([outcome.ours.seconds, outcome.peer.seconds, outcome.missed], [2, 3, ['speedup']]);
});

test('a wrong, undefined or empty answer fails the workload', async () => {
  for (const answer of [[1.01], [NaN], []]) {
    await assert.rejects(
      measure({ ...workload, ours: scripted('a', [1], answer), peer: scripted('b', [9]) }, 1),
      /answer/,
    );
    await assert.rejects(measure({ ...workload, ours: scripted('a', [1], answer), expected: [1] }, 1), /known answer/);
  }
});

test('a peer that is not installed is skipped, and our side still runs in a process of its own', async () => {
  const peer = { ...scripted('b', []), missing: unlessInstalled('no-such-program') };
  const ours = inNode('a', ({ kit, time }, x) => time(() => [kit.normalCdf(x)]), 0);
  const outcome = await measure({ ...workload, target: { speedup: 2 }, ours, peer, expected: [0.5] }, 1);
  assert.deepEqual([outcome.skipped, outcome.gap, outcome.missed], ['no-such-program is not installed', 0, []]);
});
