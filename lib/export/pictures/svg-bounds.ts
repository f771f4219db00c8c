/// <reference lib="dom" />
// The sizes of SVG text and paths, which a browser would get from laying them out.

type Point = readonly [x: number, y: number];

/** The width of plain text in multiples of the font's size. */
export type TextWidth = (text: string) => number;

// In multiples of the font's size.
const ASCENT = 0.93;
const FIRST_LINE = 1.17;
const NEXT_LINE = 1.3;

/** The rectangle around some points, as a DOMRect. */
export function boundsOf(points: readonly Point[]): object {
  const xs = points.length > 0 ? points.map(([x]) => x) : [0];
  const ys = points.length > 0 ? points.map(([, y]) => y) : [0];
  const edges = { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
  return { ...edges, x: edges.left, y: edges.top, width: edges.right - edges.left, height: edges.bottom - edges.top };
}

function translated(points: readonly Point[], [right, down = 0]: readonly number[]): Point[] {
  return points.map(([x, y]) => [x + right, y + down]);
}

function rotated(points: readonly Point[], [degrees, centreX = 0, centreY = 0]: readonly number[]): Point[] {
  const cos = Math.cos((degrees * Math.PI) / 180);
  const sin = Math.sin((degrees * Math.PI) / 180);
  return translated(points, [-centreX, -centreY]).map(([x, y]) => [
    centreX + x * cos - y * sin,
    centreY + x * sin + y * cos,
  ]);
}

/** Points after the translations and rotations of an element's `transform`. */
export function transformed(element: Element, points: readonly Point[]): readonly Point[] {
  const steps = [...(element.getAttribute('transform') ?? '').matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight(
    (moved, [, step, numbers]) =>
      (step === 'rotate' ? rotated : translated)(moved, numbers.trim().split(/[ ,]+/).map(Number)),
    points,
  );
}

export function fontSize(element: Element | null): number {
  if (!element) return 12;
  const size = (element as SVGElement).style.getPropertyValue('font-size');
  if (size.endsWith('px')) return parseFloat(size);
  return fontSize(element.parentElement) * (size ? parseFloat(size) / 100 : 1);
}

/** The length of the text in a node, on one line. */
export function textLength(node: Node, widthOf: TextWidth): number {
  if (node.nodeType === node.TEXT_NODE) return widthOf(node.textContent ?? '') * fontSize(node.parentElement);
  return Array.from(node.childNodes).reduce((sum, child) => sum + textLength(child, widthOf), 0);
}

/** The corners of all the text in an element. */
export function corners(element: Element, widthOf: TextWidth): readonly Point[] {
  const children = Array.from(element.children);
  if (element.localName !== 'text') return children.flatMap((child) => transformed(child, corners(child, widthOf)));
  if (!element.textContent) return [];
  const spans = children.filter((child) => child.getAttribute('class') === 'line');
  const lines = spans.length > 0 ? spans : [element];
  const size = fontSize(element);
  const width = Math.max(...lines.map((line) => textLength(line, widthOf)));
  const height = size * (FIRST_LINE + NEXT_LINE * (lines.length - 1));
  const anchor = element.getAttribute('text-anchor');
  const x = Number(element.getAttribute('x')) - (anchor === 'middle' ? width / 2 : anchor === 'end' ? width : 0);
  const y = Number(element.getAttribute('y')) - ASCENT * size;
  return [x, x + width].flatMap((side) => [[side, y] as const, [side, y + height] as const]);
}

/** The points that a path passes through. Plotly measures only contours, whose curves are short enough to count as straight. */
function verticesOf(path: Element): Point[] {
  const steps = path.getAttribute('d')?.match(/[MLQC][^A-Za-z]+|Z/g) ?? [];
  const endOf = (step: string): Point => step.slice(1).trim().split(/[ ,]+/).slice(-2).map(Number) as [number, number];
  return steps.map((step) => endOf(step === 'Z' ? (steps[0] as string) : step));
}

/** The length of a path, and the point at a distance along it. */
export function measuredPath(path: Element): { length: number; pointAt(distance: number): { x: number; y: number } } {
  const vertices = verticesOf(path);
  const distances = [0];
  vertices
    .slice(1)
    .forEach(([x, y], i) => distances.push(distances[i] + Math.hypot(x - vertices[i][0], y - vertices[i][1])));
  return {
    length: distances[distances.length - 1],
    pointAt(distance) {
      const next = distances.findIndex((reached) => reached > distance);
      const [x, y] = vertices.at(next) ?? [0, 0];
      if (next <= 0) return { x, y };
      const back = (distances[next] - distance) / (distances[next] - distances[next - 1]);
      return { x: x + back * (vertices[next - 1][0] - x), y: y + back * (vertices[next - 1][1] - y) };
    },
  };
}
