export { denHaanMarcet, type DenHaanMarcetOptions, type DenHaanMarcetTest } from '../analysis/den-haan-marcet';
export { chiSquareTail } from '../numerics/chi-square';
