import { type Roster, readRoster } from '../classroom/roster';
import type { Arguments, Flag } from './command';

export const ROSTER_FLAGS: Readonly<Record<string, Flag>> = {
  roster: {
    value: 'FILE',
    help: 'CSV or .xlsx: an export of your learning system, or a list with a column "id"',
  },
  'id-column': { value: 'NAME', help: "The roster's column of ids (default: the likeliest that is usable)" },
  encoding: { value: 'NAME', help: "The roster's code page, such as windows-1250, if it is not Unicode" },
};

/** Reads the roster, and says how it was read. */
export function rosterOf(args: Arguments): Roster {
  const roster = readRoster(args.required('roster'), {
    encoding: args.text('encoding'),
    idColumn: args.text('id-column'),
  });
  console.log(roster.account);
  return roster;
}
