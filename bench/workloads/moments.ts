import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toDynare } from '../../lib/dynare/writing/write';
import { growth } from '../../lib/economies/growth';
import { inNode, timeProcess, type Tools, unlessInstalled } from '../contenders';
import type { Contender, Workload } from '../workload';

/** Each side solves at a new β and takes the filtered moments, as a calibration does. Both end at β = 0.99. */
function filterRepeatedly({ kit, time }: Tools): number[] {
  const repeats = 200;
  const measure = (repeat: number): ReturnType<typeof kit.moments> => {
    const model = kit.growth.with({ beta: 0.99 - (0.005 * (repeats - 1 - repeat)) / repeats });
    return kit.moments(kit.perturb(model), { hpFilter: 1600 });
  };
  return Object.values(time(measure, repeats).standardDeviation);
}

const DRIVER = `
  stoch_simul(order=1, irf=0, ar=1, hp_filter=1600, noprint, nodecomposition, nograph);
  verbatim;
  options_.qz_criterium = 1 + 1e-6;
  started = tic;
  for left = 9:-1:0
    set_param_value('beta', 0.99 - 0.005*left/10);
    [dr, info] = resol(0, M_, options_, oo_);
    covariances = th_autocovariances(dr, (1:M_.orig_endo_nbr)', M_, options_, 1);
  endfor
  printf('RESULT%s\\n', sprintf(' %.17g', [toc(started)/10; sqrt(diag(covariances{1}))]));
  end;
`;

const dynare: Contender = {
  label: "Dynare's th_autocovariances",
  missing: () => unlessInstalled('octave')() ?? unlessInstalled('dynare-preprocessor')(),
  async run(folder) {
    writeFileSync(join(folder, 'filtered.mod'), toDynare(growth).replace(/^stoch_simul.*$/m, DRIVER));
    const command = ['--no-gui', '--quiet', '--eval', 'dynare filtered nolog'];
    const { output, megabytes } = await timeProcess('octave', command, folder);
    const [seconds, ...answer] = (/^RESULT (.*)/m.exec(output)?.[1] ?? '').split(' ').map(Number);
    return { seconds, megabytes, answer };
  },
};

export const workloads: readonly Workload[] = [
  {
    name: 'filtered-moments',
    description: 'the exact HP-filtered moments of growth with new parameters, the solution included',
    ours: inNode('moments', filterRepeatedly, {}),
    peer: dynare,
    tolerance: 1e-8,
    target: { seconds: 0.02 },
    rounds: 3,
  },
];
