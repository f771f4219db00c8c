import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { type CellResult, KernelClient } from '../jupyter/client';
import { KernelStopped } from '../jupyter/kernel-process';
import type { Output } from '../jupyter/notebook';
import { withScratchFolder } from '../jupyter/project';
import { perObject } from '../support/lazy';
import type { Dependencies } from './dependencies';
import type { Answer } from './exercises';
import { type Files, layOut } from './files';
import { OutputBudget, clip } from './kept-outputs';
import { type Step, solutionStep } from './submission';

export interface Limits {
  /** The time limit of each cell. */
  readonly timeoutSeconds: number;
  readonly memoryMegabytes: number;
  readonly signal?: AbortSignal;
}

/** The limits for a whole class. */
export interface ClassLimits extends Limits {
  /** How many kernels may run at a time. */
  readonly jobs: number;
}

/** What became of a step that was run. */
export interface StepResult {
  /** The start of what it showed. */
  readonly outputs?: readonly Output[];
  readonly error?: string;
  /** Whether the error is a check's verdict on a value. */
  readonly isWrongValue?: boolean;
  /** Whether it ended the kernel. */
  readonly stopped?: boolean;
  /** The earlier answers that it needed, and whose worked solutions stood in for the student's. */
  readonly borrowed?: readonly Answer[];
}

/** A submission, ready to run. */
export interface Program {
  readonly steps: readonly Step[];
  /** The steps in which the student has written something. */
  readonly work: ReadonlySet<Step>;
  readonly answers: readonly Answer[];
  readonly files: Files;
  /** Those of each check. */
  readonly dependencies: ReadonlyMap<Step, Dependencies>;
}

export type Results = Map<Step, StepResult>;

/** The time for the cells that a student added between two answers, in time limits of a cell. */
const ADDED_TIMEOUTS = 3;
const INHERITED_VARIABLES = ['PATH', 'SystemRoot', 'ComSpec', 'PATHEXT'];

function resultOf({ outputs, failure }: CellResult): StepResult {
  if (!failure) return { outputs };
  const isWrongValue = failure.ename === 'CheckFailed';
  const hints = failure.traceback.filter((line) => line.startsWith('Hint: '));
  return {
    outputs,
    isWrongValue,
    error: clip((isWrongValue ? [failure.evalue, ...hints] : failure.traceback).join('\n')),
  };
}

function stopOf(error: unknown): StepResult {
  if (error instanceof KernelStopped) return { error: error.message, stopped: true };
  throw error;
}

function inFreshKernel(files: Files, limits: Limits, action: (client: KernelClient) => Promise<void>): Promise<void> {
  return withScratchFolder((scratch) => {
    const folder = join(scratch, 'work');
    mkdirSync(folder);
    layOut(files, folder);
    const environment = Object.fromEntries([
      ...INHERITED_VARIABLES.map((name) => [name, process.env[name]]),
      ...['HOME', 'USERPROFILE', 'TMPDIR', 'TEMP', 'TMP', 'DSGE_KIT_OUTPUT'].map((name) => [name, folder]),
    ]);
    const { memoryMegabytes, signal } = limits;
    // A student who works in the browser is shown no type errors, and so must not lose by one.
    return KernelClient.use({ folder, scratch, environment, memoryMegabytes, signal, typeChecked: true }, action);
  });
}

const isCheckOf = (answer: Answer, { part }: Step): boolean => part !== undefined && answer.checks.includes(part);

/**
 * One run through a submission. After an answer has failed a check, its worked solution takes its place, so that the
 * later exercises stand alone. A step that ends the kernel is left out of the next kernel, which repeats the steps
 * before it and goes on. A step's first result stands.
 */
class Run {
  private readonly code: Step[];
  /** The steps that are not run, or not again. */
  private readonly skipped: Set<Step>;
  private addedSeconds = 0;
  private readonly budget = new OutputBudget();
  /** A teacher's step as one that earns nothing, for running it once more. */
  private readonly repetitionOf = perObject((step: Step): Step => ({
    ...step,
    part: step.part?.role === 'given' ? step.part : undefined,
  }));

  /** `results` starts with those of the steps that are not to be run. */
  constructor(
    private readonly program: Program,
    private readonly limits: Limits,
    private readonly results: Results,
    private readonly mayReplace: (answer: Answer) => boolean,
  ) {
    this.code = program.steps.filter((step) => step.isCode && step.source.trim() !== '');
    this.skipped = new Set(results.keys());
  }

  async toEnd(): Promise<Results> {
    const isPending = (step: Step): boolean => step.part?.role === 'check' && !this.results.has(step);
    while (this.code.some(isPending)) {
      await inFreshKernel(this.program.files, this.limits, async (client) => {
        for (const step of this.sequence()) if (!(await this.runStep(client, step))) return;
      });
    }
    return this.results;
  }

  /** The steps to run. What follows a check depends on its result, so they are given one at a time. */
  private *sequence(): Generator<Step> {
    const { answers, work, dependencies } = this.program;
    const hasFailed = (step: Step): boolean => this.results.get(step)?.error !== undefined;
    const lastWork = this.code.findLastIndex((step) => work.has(step));
    for (const [index, step] of this.code.entries()) {
      yield step;
      if (step.part?.role !== 'check' || index > lastWork) continue;
      for (const answer of answers.filter(({ checks }) => checks.at(-1) === step.part)) {
        const failed = this.code.filter((check) => isCheckOf(answer, check) && hasFailed(check));
        if (failed.length === 0 || !this.mayReplace(answer)) continue;
        yield solutionStep(answer);
        // The wrong answer may have changed the values that it was given, and a failed check declares nothing.
        const given = new Set(failed.flatMap((check) => dependencies.get(check)?.given ?? []));
        yield* this.code.filter((one) => given.has(one) || failed.includes(one)).map(this.repetitionOf);
      }
    }
  }

  /** Whether the kernel is still there afterwards. */
  private async runStep(client: KernelClient, step: Step): Promise<boolean> {
    if (this.skipped.has(step)) return true;
    const { timeoutSeconds } = this.limits;
    const isNew = !this.results.has(step);
    const isAdded = step.isStudents && (!step.part || this.code.find(({ part }) => part === step.part) !== step);
    if (isNew && step.isStudents && !isAdded) this.addedSeconds = 0;
    if (isNew && isAdded && this.addedSeconds >= ADDED_TIMEOUTS * timeoutSeconds) {
      this.skipped.add(step);
      this.results.set(step, { error: 'Not run: the cells added before it took too long.' });
      return true;
    }

    const start = performance.now();
    const protection = { restore: !step.isStudents, protect: step.part?.role === 'given' };
    const result = await client.execute(step.source, { timeoutSeconds, ...protection }).then(resultOf, stopOf);
    if (result.stopped) this.skipped.add(step);
    if (isNew) {
      const earlier = this.program.dependencies.get(step)?.earlier ?? [];
      const borrowed = earlier.filter((one) => this.results.has(solutionStep(one)));
      this.results.set(step, { ...result, outputs: this.budget.keep(result.outputs), borrowed });
      if (isAdded) this.addedSeconds += result.stopped ? timeoutSeconds : (performance.now() - start) / 1000;
    }
    return !result.stopped;
  }
}

/**
 * Runs the code of a submission. A check that fails with a worked solution in place of an earlier answer gets a second
 * try with the student's own, since the later answer may be built to fit it.
 */
export async function runProgram(program: Program, limits: Limits): Promise<Results> {
  const { steps, work, dependencies } = program;
  const refused: Results = new Map();
  for (const [step, { shortcut }] of dependencies) if (shortcut) refused.set(step, { error: shortcut });
  const all = await new Run(program, limits, new Map(refused), () => true).toEnd();
  const ownSteps = new Set(steps);
  const results = new Map([...all].filter(([step]) => ownSteps.has(step)));

  const unfit = new Map([...results].filter(([step, { stopped }]) => stopped || refused.has(step)));
  const isUsable = (answer: Answer): boolean =>
    [...work].some(({ part }) => part === answer.part) &&
    ![...unfit.keys()].some((step) => step.part === answer.part || isCheckOf(answer, step));
  const retried = steps.filter((step) => {
    const { error, borrowed = [] } = results.get(step) ?? {};
    return error !== undefined && !unfit.has(step) && borrowed.some(isUsable);
  });
  if (retried.length === 0) return results;

  const needed = steps.slice(0, steps.indexOf(retried[retried.length - 1]) + 1);
  const second = await new Run({ ...program, steps: needed }, limits, new Map(unfit), (one) => !isUsable(one)).toEnd();
  for (const [step, result] of second)
    if (retried.includes(step) && result.error === undefined) results.set(step, result);
  return results;
}
