// AssemblyScript, compiled to WebAssembly by scripts/build.cjs and called from lib/numerics/linear/blocks.ts.
// It multiplies tiles of at most TILE × TILE doubles, which the caller copies in and out row by row.

export const TILE: i32 = 256;

/** The bytes from one row of a tile to the next. The extra cache line keeps a column out of a single cache set. */
export const ROW_BYTES: i32 = TILE * 8 + 64;

// The layout ends at PACKED_LEFT + 32 TILE bytes, within the 33 pages that the build asks for. The memory must never
// grow: that detaches its buffer, after which V8 adds a check to every typed array access in the process.
export const LEFT: i32 = 0;
export const RIGHT: i32 = LEFT + TILE * ROW_BYTES;
export const SUM: i32 = RIGHT + TILE * ROW_BYTES;
const PACKED_RIGHT: i32 = SUM + TILE * ROW_BYTES;
const PACKED_LEFT: i32 = PACKED_RIGHT + TILE * TILE * 8;

/** Lays the right tile out in strips of four columns, in the order in which `addSquare` reads them. */
export function packRight(inner: i32, columns: i32): void {
  let to = PACKED_RIGHT;
  for (let j = 0; j < columns; j += 4) {
    for (let k = 0; k < inner; k++, to += 32) {
      const from = RIGHT + k * ROW_BYTES + j * 8;
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
  }
}

/** The packed rows of the left tile hold only zeros outside the columns from `begin` to `end` − 1. */
let begin: i32 = 0;
let end: i32 = 0;

/** Interleaves up to four rows of the left tile, times `sign`, and sets `begin` and `end`. */
function packLeft(first: i32, count: i32, inner: i32, sign: f64): void {
  begin = inner;
  end = 0;
  for (let k = 0; k < inner; k++) {
    let found = 0;
    for (let i = 0; i < 4; i++) {
      const entry = i < count ? load<f64>(LEFT + (first + i) * ROW_BYTES + k * 8) : 0;
      found |= i32(entry !== 0);
      store<f64>(PACKED_LEFT + k * 32 + i * 8, sign * entry);
    }
    if (found === 0) continue;
    begin = min(begin, k);
    end = k + 1;
  }
}

/** Adds the packed rows times one packed strip to a 4 × 4 square of the sum, which stays in eight registers. */
function addSquare(square: i32, rows: i32, strip: i32, inner: i32): void {
  let near0 = v128.load(square);
  let far0 = v128.load(square, 16);
  let near1 = v128.load(square + ROW_BYTES);
  let far1 = v128.load(square + ROW_BYTES, 16);
  let near2 = v128.load(square + 2 * ROW_BYTES);
  let far2 = v128.load(square + 2 * ROW_BYTES, 16);
  let near3 = v128.load(square + 3 * ROW_BYTES);
  let far3 = v128.load(square + 3 * ROW_BYTES, 16);
  for (const last = strip + inner * 32; strip < last; rows += 32, strip += 32) {
    const near = v128.load(strip);
    const far = v128.load(strip, 16);
    let factor = v128.load64_splat(rows);
    near0 = f64x2.add(near0, f64x2.mul(factor, near));
    far0 = f64x2.add(far0, f64x2.mul(factor, far));
    factor = v128.load64_splat(rows, 8);
    near1 = f64x2.add(near1, f64x2.mul(factor, near));
    far1 = f64x2.add(far1, f64x2.mul(factor, far));
    factor = v128.load64_splat(rows, 16);
    near2 = f64x2.add(near2, f64x2.mul(factor, near));
    far2 = f64x2.add(far2, f64x2.mul(factor, far));
    factor = v128.load64_splat(rows, 24);
    near3 = f64x2.add(near3, f64x2.mul(factor, near));
    far3 = f64x2.add(far3, f64x2.mul(factor, far));
  }
  v128.store(square, near0);
  v128.store(square, far0, 16);
  v128.store(square + ROW_BYTES, near1);
  v128.store(square + ROW_BYTES, far1, 16);
  v128.store(square + 2 * ROW_BYTES, near2);
  v128.store(square + 2 * ROW_BYTES, far2, 16);
  v128.store(square + 3 * ROW_BYTES, near3);
  v128.store(square + 3 * ROW_BYTES, far3, 16);
}

/** sum += sign × left × right, after `packRight`. Entries of the sum beyond `rows` and `columns` become meaningless. */
export function multiplyTiles(rows: i32, inner: i32, columns: i32, sign: f64): void {
  for (let i = 0; i < rows; i += 4) {
    packLeft(i, rows - i, inner, sign);
    for (let j = 0; j < columns && begin < end; j += 4)
      addSquare(
        SUM + i * ROW_BYTES + j * 8,
        PACKED_LEFT + begin * 32,
        PACKED_RIGHT + j * inner * 8 + begin * 32,
        end - begin,
      );
  }
}
