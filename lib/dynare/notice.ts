import { basename } from 'pathe';
import { warn } from '../support/notices';
import { listNames } from '../support/spelling';
import { spanOf, type Stop } from './commands/stops';
import type { Reading, Skipped } from './statements/reading';

/** Of several `check` commands that are reported together, only the last counts. */
function earlierChecks(reading: Reading, stop: Stop): Skipped[] {
  const { from, to } = spanOf(reading, stop);
  return reading.timeline.events
    .slice(from, to)
    .flatMap((event) => ('command' in event && event.command === 'check' ? event.at.offset : []))
    .slice(0, -1)
    .map((offset) => ({ what: 'an earlier check', offset }));
}

/** The statements that were read, but that neither a command nor the model at `main` came to use. */
function unused(reading: Reading, main: Stop): Skipped[] {
  const { to } = spanOf(reading, reading.stops.at(-1) ?? main);
  return reading.waiting.filter(({ isUsedBy, isReport, position }) =>
    isReport ? position >= to : position >= main.length || !isUsedBy(main),
  );
}

/** Gives the one warning of everything in a file that was passed over. */
export function giveNotice(reading: Reading, main: Stop): void {
  const stops = reading.stops.length > 0 ? reading.stops : [main];
  const skipped = [
    ...reading.skipped,
    ...unused(reading, main),
    ...stops.flatMap((stop) => earlierChecks(reading, stop)),
  ];
  const offsets = new Map<string, number[]>();
  for (const { what, offset } of skipped.sort((a, b) => a.offset - b.offset))
    if (!offsets.get(what)?.push(offset)) offsets.set(what, [offset]);
  const items = [...offsets].map(([what, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    return `${what} (${reading.place(first)}${more})`;
  });
  const sentences = [...(items.length > 0 ? [`Skipped, and not run: ${listNames(items)}.`] : []), ...reading.remarks];
  if (sentences.length > 0) warn(`${basename(reading.file)}: ${sentences.join(' ')}`);
}
