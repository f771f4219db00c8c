// As much of a browser's canvas as Plotly needs to paint a heat map.
import { PIXELS_PER_INCH } from '../../report/figures/render-options';
import { encodePng } from './png';

/** A canvas that is its own 2D context. It starts white, and what is translucent is blended with that. */
export class Canvas {
  width = 0;
  height = 0;
  /** Plotly gives it as `rgba(…)`. */
  fillStyle = '';
  private pixels = new Uint8Array();

  getContext(): this {
    this.pixels = new Uint8Array(4 * this.width * this.height).fill(255);
    return this;
  }

  private paint(pixel: number, colour: ArrayLike<number>, opacity: number): void {
    for (let channel = 0; channel < 3; channel++)
      this.pixels[4 * pixel + channel] = 255 + opacity * (colour[channel] - 255);
  }

  fillRect(x: number, y: number, width: number, height: number): void {
    const colour = (this.fillStyle.match(/[\d.]+/g) ?? []).map(Number);
    const within = (start: number, length: number, most: number): number[] =>
      [Math.min(start, start + length), Math.max(start, start + length)].map((end) =>
        Math.max(0, Math.min(most, Math.round(end))),
      );
    const [left, right] = within(x, width, this.width);
    const [top, bottom] = within(y, height, this.height);
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) this.paint(row * this.width + column, colour, colour[3] ?? 1);
    }
  }

  createImageData(): { data: Uint8Array } {
    return { data: new Uint8Array(this.pixels.length) };
  }

  putImageData({ data }: { data: Uint8Array }): void {
    for (let at = 0; at < data.length; at += 4) this.paint(at / 4, data.subarray(at, at + 3), data[at + 3] / 255);
  }

  toDataURL(): string {
    const { width, height, pixels } = this;
    return `data:image/png;base64,${encodePng({ width, height, pixels }, PIXELS_PER_INCH).toString('base64')}`;
  }
}
