import { totalPoints } from '../../classroom/assignment';
import { type GradingReport, gradeClass } from '../../classroom/grade';
import { type GradingPaths, pathsBeside } from '../../classroom/grades/records';
import { loadAssignment } from '../../classroom/load';
import type { Marks } from '../../classroom/marks';
import { interruptible } from '../../jupyter/processes';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { countOf } from '../../support/text';
import { LIMIT_FLAGS, limitsOf } from '../class-limits';
import type { Command } from '../command';
import { ROSTER_FLAGS, rosterOf } from '../roster-flags';

/** A note may quote a student's file, whose control characters must not reach the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

function printReport(report: GradingReport, { grades, gradebook, feedback }: GradingPaths, system: string): void {
  const { students, unmatched, unchanged, sameAnswers, unread } = report;
  const lines = [
    ...(unmatched.length > 0
      ? ['These files belong to no student of the roster:', ...unmatched.map((file) => `  ${file}`)]
      : []),
    ...(sameAnswers.length > 0
      ? ['Identical answers, with no penalty:', ...sameAnswers.map((line) => `  ${line}`)]
      : []),
    ...(unchanged.length > 0
      ? [`With no notebook this time, these keep their earlier results: ${listNames(unchanged)}`]
      : []),
    `Graded ${countOf(students, 'student')}: ${grades}`,
    `Feedback pages: ${feedback}`,
    `${system ? `To import into ${system}` : 'The roster with the scores'}: ${gradebook}`,
    ...(unread > 0
      ? [`Left to the teacher: ${countOf(unread, 'written answer')}. Type the marks into ${grades}, and grade again.`]
      : []),
  ];
  for (const line of lines) console.log(printable(line));
}

export const command: Command = {
  usage: '<paper> <DIR | FILE.zip> --roster FILE --out FILE',
  positionals: [2, 2],
  flags: {
    ...ROSTER_FLAGS,
    out: { value: 'FILE', help: 'The grades, as CSV; the gradebook and the feedback pages go beside it' },
    'score-column': { value: 'NAME', help: "The gradebook's column for the scores (default: the paper's name)" },
    ...LIMIT_FLAGS,
  },
  async run(args) {
    const [paper, submissions] = args.positionals;
    const out = args.required('out');
    const limits = limitsOf(args);
    const assignment = loadAssignment(paper);
    const roster = rosterOf(args);

    let done = 0;
    const onMarked = ({ id, status, passed, note }: Marks, most: number): void => {
      const points = status === 'missing' ? '' : ` ${totalPoints(passed)} of ${most}.`;
      console.error(printable(`[${++done}/${roster.students.length}] ${id}:${points} ${note}`).trimEnd());
    };
    const paths = pathsBeside(out);
    const options = {
      ...limits,
      roster,
      submissions,
      paths,
      onMarked,
      encoding: args.text('encoding'),
      scoreColumn: args.text('score-column'),
    };
    const report = await interruptible((signal) => gradeClass(assignment, { ...options, signal }));
    for (const doubt of report.doubts) warn(printable(doubt));
    printReport(report, paths, roster.system.importsNothing ? '' : roster.system.name);
  },
};
