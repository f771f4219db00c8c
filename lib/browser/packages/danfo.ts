/** danfo for a browser. scripts/bundle.cjs puts absent.ts and the files of scripts/danfo/ in place of packages that it imports. */
export function loadDanfo(): object {
  return require('danfojs-node');
}
