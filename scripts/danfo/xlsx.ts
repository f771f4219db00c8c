// Stands in for danfo's old xlsx: the kit's own copy, loaded at first use.
type Xlsx = typeof import('@e965/xlsx');

const load = (): Xlsx => require('@e965/xlsx');

module.exports = {
  read: (...values: Parameters<Xlsx['read']>) => load().read(...values),
  readFile: (...values: Parameters<Xlsx['readFile']>) => load().readFile(...values),
  writeFile: (...values: Parameters<Xlsx['writeFile']>) => load().writeFile(...values),
  get utils() {
    return load().utils;
  },
};
