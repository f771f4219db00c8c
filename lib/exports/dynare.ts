export { type DynareOptions, parseDynare, readDynare } from '../model/dynare/read';
