import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Contender, Measurement, Target, Workload } from './workload';

/** The median time and the peak memory of one side. */
export type Summary = Omit<Measurement, 'answer'>;

export interface Outcome {
  readonly ours?: Summary;
  readonly peer?: Summary;
  /** Why a side did not run. */
  readonly skipped?: string;
  /** The largest relative gap between our answer and another, if there was another. */
  readonly gap?: number;
  /** The parts of the target that were measured and not met. */
  readonly missed: readonly (keyof Target)[];
}

async function runOnce(contender: Contender): Promise<Measurement> {
  const folder = mkdtempSync(join(tmpdir(), 'dsge-kit-bench-'));
  try {
    return await contender.run(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function summarize(runs: readonly Measurement[]): Summary {
  const times = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return {
    seconds: (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2,
    megabytes: Math.max(...runs.map(({ megabytes = 0 }) => megabytes)) || undefined,
  };
}

/** The gap between two answers. A time means nothing beside a wrong answer, so a gap beyond `tolerance` throws. */
function confirm(ours: readonly number[], theirs: readonly number[], source: string, tolerance: number): number {
  if (ours.length !== theirs.length || ours.length === 0) {
    throw new Error(`Our answer has ${ours.length} numbers, and that of ${source} has ${theirs.length}.`);
  }
  return theirs.reduce((largest, value, i) => {
    const gap = Math.abs(ours[i] - value) / Math.max(1, Math.abs(value));
    if (!(gap <= tolerance))
      throw new Error(`Number ${i + 1} of our answer is ${ours[i]}, but ${source} has ${value}.`);
    return Math.max(largest, gap);
  }, 0);
}

function missedParts(target: Target, ours: Summary, peer?: Summary): (keyof Target)[] {
  // A comparison with NaN is false, so what has no target or was not measured is never missed.
  const { seconds = NaN, megabytes = NaN, speedup = NaN, growth = NaN } = target;
  const [time, memory] = [ours.seconds / (peer?.seconds ?? NaN), (ours.megabytes ?? NaN) / (peer?.megabytes ?? NaN)];
  const missed = {
    seconds: ours.seconds > seconds,
    megabytes: (ours.megabytes ?? NaN) > megabytes,
    speedup: 1 / time < speedup,
    growth: time > growth || memory > growth,
  };
  return (Object.keys(missed) as (keyof Target)[]).filter((part) => missed[part]);
}

/** Runs our side and the peer in turns, so that a change in the machine's load falls on both. */
export async function measure(workload: Workload, rounds: number = workload.rounds ?? 5): Promise<Outcome> {
  const { expected, tolerance, target } = workload;
  const impossible = workload.ours.missing?.();
  if (impossible) return { skipped: impossible, missed: [] };
  const skipped = workload.peer?.missing?.();
  const rival = skipped ? undefined : workload.peer;
  const [ourRuns, peerRuns]: Measurement[][] = [[], []];
  const gaps: number[] = [];
  for (let round = 0; round < rounds; round++) {
    ourRuns.push(await runOnce(workload.ours));
    const { answer } = ourRuns[round];
    if (expected) gaps.push(confirm(answer, expected, 'the known answer', tolerance));
    if (!rival) continue;
    peerRuns.push(await runOnce(rival));
    gaps.push(confirm(answer, peerRuns[round].answer, rival.label, tolerance));
  }
  const [ours, peer] = [summarize(ourRuns), rival && summarize(peerRuns)];
  return {
    ours,
    peer,
    skipped,
    gap: gaps.length > 0 ? Math.max(...gaps) : undefined,
    missed: missedParts(target, ours, peer),
  };
}
