// npm run bench -- [name...] [--rounds N] [--list]
// A name selects the workloads whose names begin with it. The exit status is 1 after a wrong answer or a missed target.
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { checkInteger } from '../lib/support/checks';
import { messageOf } from '../lib/support/errors';
import { unknownName } from '../lib/support/spelling';
import { measure, type Outcome, type Summary } from './measure';
import type { Target, Workload } from './workload';

function selectWorkloads(prefixes: readonly string[]): Workload[] {
  const folder = join(__dirname, 'workloads');
  const files = readdirSync(folder).filter((file) => file.endsWith('.ts'));
  const all = files.sort().flatMap((file): Workload[] => require(join(folder, file)).workloads);
  const unknown = prefixes.find((prefix) => !all.some(({ name }) => name.startsWith(prefix)));
  if (unknown)
    throw unknownName(
      'workload',
      unknown,
      all.map(({ name }) => name),
    );
  return all.filter(({ name }) => prefixes.length === 0 || prefixes.some((prefix) => name.startsWith(prefix)));
}

const rounded = (value: number): number => Number(value.toPrecision(3));

function describeSide(label: string, { seconds, megabytes }: Summary): string {
  const time = seconds < 1 ? `${rounded(seconds * 1000)} ms` : `${rounded(seconds)} s`;
  return label.padEnd(32) + time.padStart(10) + (megabytes ? `${Math.round(megabytes)} MB`.padStart(10) : '');
}

function describeTarget(target: Target, { peer, missed }: Outcome): string {
  const words = {
    seconds: 's',
    megabytes: 'MB',
    speedup: 'times as fast',
    growth: 'times the time and memory at most',
  };
  const verdict = (part: keyof Target): string => {
    if (!peer && (part === 'speedup' || part === 'growth')) return 'not measured';
    return missed.includes(part) ? 'MISSED' : 'met';
  };
  return (Object.keys(target) as (keyof Target)[])
    .map((part) => `${target[part]} ${words[part]}: ${verdict(part)}`)
    .join('; ');
}

function describeOutcome(workload: Workload, outcome: Outcome): string[] {
  const { ours, peer, skipped, gap } = outcome;
  if (!ours) return [`Skipped: ${skipped}.`];
  const lines = [describeSide(workload.ours.label, ours)];
  if (skipped) lines.push(`${workload.peer?.label} is skipped: ${skipped}.`);
  if (peer && workload.peer) {
    const ratio = peer.seconds / ours.seconds;
    lines.push(describeSide(workload.peer.label, peer));
    lines.push(ratio >= 1 ? `${rounded(ratio)} times as fast.` : `${rounded(1 / ratio)} times as long.`);
  }
  if (gap !== undefined)
    lines.push(gap === 0 ? 'The answers are equal.' : `The answers agree to ${gap.toExponential(0)}.`);
  return [...lines, `Target: ${describeTarget(workload.target, outcome)}.`];
}

async function main(): Promise<void> {
  const options = { rounds: { type: 'string' }, list: { type: 'boolean' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const rounds = values.rounds === undefined ? undefined : checkInteger('--rounds', Number(values.rounds), 1);
  const workloads = selectWorkloads(positionals);
  if (values.list) return workloads.forEach(({ name, description }) => console.log(`${name}: ${description}`));
  console.log(
    `Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0]?.model}. Median time and peak memory.`,
  );
  for (const workload of workloads) {
    console.log(`\n${workload.name}: ${workload.description}`);
    try {
      const outcome = await measure(workload, rounds);
      for (const line of describeOutcome(workload, outcome)) console.log(`  ${line}`);
      if (outcome.missed.length > 0) process.exitCode = 1;
    } catch (error) {
      console.log(`  FAILED: ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }
}

main().catch((error) => {
  console.error(messageOf(error));
  process.exitCode = 2;
});
