import type { OutputTags } from '../display';
import type { FrameLike } from '../frames';
import { displayTable } from './formats';
import { frameTable, type TableOptions } from './table';

/** Shows a frame, or whatever stands for one. */
export function displayFrame(source: FrameLike, options: TableOptions = {}, tags: OutputTags = {}): void {
  displayTable(frameTable(source, options), tags);
}
