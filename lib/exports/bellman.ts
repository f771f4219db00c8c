export { type MarkovChain, rouwenhorst, stationaryDistribution, tauchen } from '../numerics/markov';
