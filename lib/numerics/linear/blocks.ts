import { lazy } from '../../support/lazy';
import { TILES_BASE64 } from './tiles.generated';

/** A rectangle inside a row-major matrix: its entry (i, j) is `values[start + i × stride + j]`. */
export interface MatrixView {
  readonly values: Float64Array;
  readonly start: number;
  readonly stride: number;
}

/** The sizes in sum (rows × columns) += sign × left (rows × inner) × right (inner × columns). */
export interface ProductShape {
  readonly rows: number;
  readonly inner: number;
  readonly columns: number;
  readonly sign: 1 | -1;
}

/** A matrix of `width` columns, from `row` and `column` on. */
export function viewOf(values: Float64Array, width: number, row = 0, column = 0): MatrixView {
  return { values, start: row * width + column, stride: width };
}

/** The part of a view from `row` and `column` on. */
export function viewFrom({ values, start, stride }: MatrixView, row: number, column: number): MatrixView {
  return { values, start: start + row * stride + column, stride };
}

/** The exports of wasm/tiles.ts. */
type KernelExports = Record<'TILE' | 'ROW_BYTES' | 'LEFT' | 'RIGHT' | 'SUM', { value: number }> & {
  memory: { buffer: ArrayBuffer };
  packRight(inner: number, columns: number): void;
  multiplyTiles(rows: number, inner: number, columns: number, sign: number): void;
};

/** Node's types leave this global out. */
declare const WebAssembly:
  | undefined
  | {
      validate(bytes: Uint8Array): boolean;
      Module: new (bytes: Uint8Array) => object;
      Instance: new (module: object) => { exports: KernelExports };
    };

interface Kernel extends Pick<KernelExports, 'packRight' | 'multiplyTiles'> {
  readonly tile: number;
  readonly leftTile: MatrixView;
  readonly rightTile: MatrixView;
  readonly sumTile: MatrixView;
}

/** An instance reserves about 10 GB of addresses, which a cluster's `ulimit -v` may refuse. */
function instantiate(bytes: Uint8Array): KernelExports | undefined {
  if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(bytes)) return undefined;
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  } catch {
    return undefined;
  }
}

/** The kernel, with 2 MB of scratch memory that holds nothing between calls. Undefined where it cannot be had. */
const loadKernel = lazy((): Kernel | undefined => {
  const exports = instantiate(Uint8Array.from(atob(TILES_BASE64), (character) => character.charCodeAt(0)));
  if (!exports) return undefined;
  const { TILE, ROW_BYTES, LEFT, RIGHT, SUM, memory, packRight, multiplyTiles } = exports;
  const values = new Float64Array(memory.buffer);
  const tileAt = ({ value }: { value: number }): MatrixView => viewOf(values, ROW_BYTES.value / 8, 0, value / 8);
  return {
    tile: TILE.value,
    leftTile: tileAt(LEFT),
    rightTile: tileAt(RIGHT),
    sumTile: tileAt(SUM),
    packRight,
    multiplyTiles,
  };
});

/** Copies a rectangle. */
export function copy(from: MatrixView, to: MatrixView, rows: number, columns: number): void {
  const source = from.values;
  const target = to.values;
  for (let i = 0, a = from.start, b = to.start; i < rows; i++, a += from.stride, b += to.stride) {
    if (columns > 32) target.set(source.subarray(a, a + columns), b);
    else for (let j = 0; j < columns; j++) target[b + j] = source[a + j];
  }
}

function addByTiles(kernel: Kernel, sum: MatrixView, left: MatrixView, right: MatrixView, shape: ProductShape): void {
  const { tile, leftTile, rightTile, sumTile } = kernel;
  for (let j = 0; j < shape.columns; j += tile) {
    const columns = Math.min(tile, shape.columns - j);
    for (let k = 0; k < shape.inner; k += tile) {
      const inner = Math.min(tile, shape.inner - k);
      copy(viewFrom(right, k, j), rightTile, inner, columns);
      kernel.packRight(inner, columns);
      for (let i = 0; i < shape.rows; i += tile) {
        const rows = Math.min(tile, shape.rows - i);
        copy(viewFrom(left, i, k), leftTile, rows, inner);
        copy(viewFrom(sum, i, j), sumTile, rows, columns);
        kernel.multiplyTiles(rows, inner, columns, shape.sign);
        copy(sumTile, viewFrom(sum, i, j), rows, columns);
      }
    }
  }
}

/** `addProduct` by plain loops. */
export function addProductPlainly(sum: MatrixView, left: MatrixView, right: MatrixView, shape: ProductShape): void {
  const { rows, inner, columns, sign } = shape;
  const totals = sum.values;
  const factors = left.values;
  const terms = right.values;
  for (let i = 0; i < rows; i++) {
    const to = sum.start + i * sum.stride;
    for (let k = 0; k < inner; k++) {
      const factor = sign * factors[left.start + i * left.stride + k];
      if (factor === 0) continue;
      const from = right.start + k * right.stride;
      for (let j = 0; j < columns; j++) totals[to + j] += factor * terms[from + j];
    }
  }
}

/** Whether a product is large enough in every direction to repay copying it to the kernel. */
export function suitsKernel(rows: number, inner: number, columns: number): boolean {
  return rows * inner * columns >= 8192 && rows >= 4 && inner >= 4 && columns >= 4;
}

/**
 * sum += sign × left × right, on the SIMD kernel if the product is large. The kernel adds the terms of each entry in
 * the order of the plain loops, so on finite input the two agree in every digit.
 */
export function addProduct(sum: MatrixView, left: MatrixView, right: MatrixView, shape: ProductShape): void {
  const kernel = suitsKernel(shape.rows, shape.inner, shape.columns) && loadKernel();
  if (kernel) addByTiles(kernel, sum, left, right, shape);
  else addProductPlainly(sum, left, right, shape);
}
