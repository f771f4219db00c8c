export { type ImpulseOptions, type ImpulseResponses, impulseResponses } from '../analysis/impulse-responses';
export type { Moments } from '../analysis/moments';
export type { Path } from '../analysis/path';
export { mapPaths, simulate, type Simulation, type SimulationOptions } from '../analysis/simulate';
export {
  type MomentOptions,
  simulatedMoments,
  type SimulatedStatistics,
  simulatedStatistics,
} from '../analysis/simulated-moments';
export { theoreticalMoments } from '../analysis/theoretical-moments';
