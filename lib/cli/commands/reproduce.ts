import { resolve } from 'node:path';
import type { CellEvent } from '../../jupyter/execute';
import { firstLine } from '../../jupyter/notebook';
import { interruptible } from '../../jupyter/processes';
import { isGuide, selectNotebooks } from '../../jupyter/project';
import { type Outcome, reproduce } from '../../jupyter/reproduce';
import { findProjectRoot } from '../../node/project-root';
import { scorecardTable } from '../../report/scoring/results';
import { tableText } from '../../report/tables/formats';
import { ComputationError, InputError } from '../../support/errors';
import { redirectNotices } from '../../support/notices';
import type { Command } from '../command';
import { jobsOf, timeoutOf } from '../kernel-flags';
import { StatusLine } from '../status';

const CELL_TIMEOUT_SECONDS = 1800;
const LISTED_DISAGREEMENTS = 20;

function showCell(status: StatusLine, paper: string, event: CellEvent, verbose: boolean): void {
  const { position, total, progress, seconds, cell } = event;
  const place = `cell ${position} of ${total}`;
  if (seconds === undefined) status.update(paper, progress ? `${place} (${progress})` : place);
  else if (verbose) status.say(`${seconds.toFixed(2).padStart(7)} s  ${paper}, ${place}: ${firstLine(cell)}`);
}

function describeOutcome({ paper, seconds, error, disagreements }: Outcome): string {
  if (error !== undefined) return `${paper}: failed after ${seconds.toFixed(1)} s`;
  const verdict =
    disagreements && !isGuide(paper)
      ? `, and ${disagreements.length > 0 ? 'disagrees' : 'agrees'} with the stored results`
      : '';
  return `${paper}: ran in ${seconds.toFixed(1)} s${verdict}`;
}

function describeProblem({ paper, error, disagreements = [] }: Outcome): string[] {
  if (error !== undefined) return [error];
  if (disagreements.length === 0) return [];
  const rest = disagreements.length - LISTED_DISAGREEMENTS;
  const lines = [...disagreements.slice(0, LISTED_DISAGREEMENTS), ...(rest > 0 ? [`and ${rest} more`] : [])];
  const remedy = `If the change is meant, run "dsge-kit reproduce ${paper}" to store the fresh results.`;
  return [`${paper} disagrees with its stored results:\n  ${lines.join('\n  ')}\n${remedy}`];
}

function printScorecard(outcomes: readonly Outcome[]): void {
  const scored = new Map(outcomes.flatMap(({ paper, results }) => (results ? [[paper, results] as const] : [])));
  if (scored.size > 0) console.log(`\n${tableText(scorecardTable(scored))}`);
  for (const { paper, error, calibrationChanged } of outcomes.filter(
    ({ paper, results }) => !results && !isGuide(paper),
  )) {
    const ran = calibrationChanged ? 'its calibration is not the paper’s' : 'it does not end with paper.scorecard()';
    console.log(`${paper} is not scored: ${error === undefined ? ran : 'it failed'}.`);
  }
}

export const command: Command = {
  usage: '[paper...] [--out DIR] [--check]',
  positionals: [0, Infinity],
  flags: {
    out: { value: 'DIR', help: 'Write notebooks/, data/results/ and figures/ under DIR, not in place' },
    check: { help: 'Write nothing, and fail if fresh results disagree with the stored ones. The guides run too' },
    times: { help: 'Store the new run times even in a notebook in which nothing else has changed' },
    jobs: { value: 'N', help: 'Notebooks to run at a time (default: 2, or 1 on one core)' },
    timeout: { value: 'SECONDS', help: `Time limit of each cell (default: ${CELL_TIMEOUT_SECONDS})` },
    verbose: { help: 'Show the time of each cell' },
  },
  async run(args) {
    const out = args.text('out');
    const check = args.has('check');
    if (check && out !== undefined) throw new InputError('--check writes nothing, so it takes no --out. Keep one.');
    const limits = { jobs: jobsOf(args, 2), timeoutSeconds: timeoutOf(args, CELL_TIMEOUT_SECONDS) };
    const root = findProjectRoot();
    const papers = selectNotebooks(root, args.positionals, check);

    const status = new StatusLine();
    redirectNotices({ warn: (message) => status.say(`Warning: ${message}`) });
    status.say(`${check ? 'Checking' : 'Running'} ${papers.join(', ')}`);
    const outcomes = await interruptible((signal) =>
      reproduce({
        ...limits,
        root,
        papers,
        out: out && resolve(out),
        check,
        renewTimes: args.has('times'),
        signal,
        onCell: (paper, event) => showCell(status, paper, event, args.has('verbose')),
        onFinish: (outcome) => status.finish(outcome.paper, describeOutcome(outcome)),
      }),
    );
    printScorecard(outcomes);
    const problems = outcomes.flatMap(describeProblem);
    if (problems.length > 0) throw new ComputationError(problems.join('\n\n'));
  },
};
