export { type DynareOptions, parseDynare, readDynare } from '../model/dynare/read';
export { toDynare } from '../model/dynare/write';
