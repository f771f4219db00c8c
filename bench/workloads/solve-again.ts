import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { growth } from '../../lib/economies/growth';
import { recursiveGrowth } from '../../lib/economies/recursive-growth';
import { toDynare } from '../../lib/dynare/writing/write';
import { inNode, timeProcess, type Tools, unlessInstalled } from '../contenders';
import type { Contender, Workload } from '../workload';

interface Setting {
  readonly economy: 'growth' | 'recursiveGrowth';
  readonly order: number;
}

/**
 * Each side runs for about a second untimed and then for about as long timed, with a new β at each solve, as in an
 * estimation. Both end at β = 0.99, and give c, l and k after a shock of two standard deviations.
 */
function solveRepeatedly({ kit, time }: Tools, { economy, order }: Setting): number[] {
  const repeats = 5000;
  const solve = (repeat: number): ReturnType<typeof kit.perturb> =>
    kit.perturb(kit[economy].with({ beta: 0.99 - (0.005 * (repeats - 1 - repeat)) / repeats }), { order });
  for (let repeat = 0; repeat < repeats; repeat++) solve(repeat);
  const { c, l, k } = time(solve, repeats).at({ e: 2 });
  return [c, l, k];
}

function dynare({ economy, order }: Setting): Contender {
  const repeats = order > 3 ? 5 : 50;
  const driver = `
    stoch_simul(order=${order}, irf=0, noprint, nomoments, nograph);
    verbatim;
    options_.qz_criterium = 1 + 1e-6;
    for pass = 1:2
      started = tic;
      for left = ${repeats - 1}:-1:0
        set_param_value('beta', 0.99 - 0.005*left/${repeats});
        [dr, info] = resol(0, M_, options_, oo_);
      endfor
      elapsed = toc(started);
    endfor
    path = simult_(M_, options_, dr.ys, dr, 2, ${order});
    printf('RESULT %.17g %.17g %.17g %.17g\\n', elapsed/${repeats}, path(1:3, end));
    end;
  `;
  return {
    label: "Dynare's resol",
    missing: () => unlessInstalled('octave')() ?? unlessInstalled('dynare-preprocessor')(),
    async run(folder) {
      writeFileSync(
        join(folder, 'again.mod'),
        toDynare({ growth, recursiveGrowth }[economy]).replace(/^stoch_simul.*$/m, driver),
      );
      const { output, megabytes } = await timeProcess(
        'octave',
        ['--no-gui', '--quiet', '--eval', 'dynare again nolog'],
        folder,
      );
      const [seconds, ...answer] = (/^RESULT (.*)/m.exec(output)?.[1] ?? '').split(' ').map(Number);
      return { seconds, megabytes, answer };
    },
  };
}

const settings: Readonly<Record<string, Setting>> = {
  growth: { economy: 'growth', order: 5 },
  'recursive-growth': { economy: 'recursiveGrowth', order: 3 },
};

export const workloads: readonly Workload[] = Object.entries(settings).map(([name, setting]) => ({
  name: `solve-again-${name}`,
  description: `${name} at order ${setting.order} with new parameters, steady state included`,
  ours: inNode('perturb', solveRepeatedly, setting),
  peer: dynare(setting),
  tolerance: 1e-10,
  target: { speedup: 50 },
  rounds: 3,
}));
