import type { OutputTags } from '../display';
import type { FrameLike } from '../frames';
import { contentsOf } from './contents';
import { displayTable } from './formats';
import { storedTable } from './stored';
import type { TableOptions } from './table';

/** Shows a frame, or whatever stands for one. A long one shows its head and tail. */
export function displayFrame(source: FrameLike, options: TableOptions = {}, tags: OutputTags = {}): void {
  displayTable(storedTable(contentsOf(source, options), tags.name !== undefined), tags);
}
