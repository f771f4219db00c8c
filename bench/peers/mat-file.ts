import { readFileSync } from 'node:fs';

/** A matrix of a MATLAB file, column by column. Text holds character codes. */
export interface MatMatrix {
  readonly rows: number;
  readonly values: readonly number[];
}

const HEADER_BYTES = 128;
const DOUBLE = 9;

/** The tagged elements in a stretch of the file. */
function elementsOf(bytes: Buffer): { type: number; data: Buffer }[] {
  const elements = [];
  for (let at = 0; at < bytes.length;) {
    const short = bytes.readUInt16LE(at + 2);
    const [start, length] = short > 0 ? [at + 4, short] : [at + 8, bytes.readUInt32LE(at + 4)];
    elements.push({ type: bytes.readUInt16LE(at), data: bytes.subarray(start, start + length) });
    at = 8 * Math.ceil((start + length) / 8);
  }
  return elements;
}

/** The matrices of an uncompressed version 5 MAT-file, as dynare++ writes them. */
export function readMatFile(file: string): Map<string, MatMatrix> {
  return new Map(
    elementsOf(readFileSync(file).subarray(HEADER_BYTES)).map(({ data }) => {
      const [, dimensions, name, content] = elementsOf(data);
      const doubles = (): number[] =>
        Array.from({ length: content.data.length / 8 }, (_, i) => content.data.readDoubleLE(8 * i));
      return [
        name.data.toString(),
        { rows: dimensions.data.readInt32LE(0), values: content.type === DOUBLE ? doubles() : [...content.data] },
      ];
    }),
  );
}

/** The rows of a matrix of text. */
export function textRows({ rows, values }: MatMatrix): string[] {
  return Array.from({ length: rows }, (_, row) =>
    String.fromCharCode(...values.filter((_, i) => i % rows === row)).replace(/[\0 ]/g, ''),
  );
}
