/** What one run took, and what it found. */
export interface Measurement {
  readonly seconds: number;
  /** Peak resident memory, where the system reports it. */
  readonly megabytes?: number;
  readonly answer: readonly number[];
}

/** One side of a comparison. */
export interface Contender {
  readonly label: string;
  /** Why it cannot run here, if it cannot: "gcc is not installed". */
  missing?(): string | undefined;
  /** Runs once, in a new and empty `folder` that is removed afterwards. */
  run(folder: string): Promise<Measurement>;
}

export interface Target {
  readonly seconds?: number;
  readonly megabytes?: number;
  /** The least ratio of the peer's time to ours. */
  readonly speedup?: number;
  /** The largest ratio of our time to the peer's, and of our memory. The peer is then the same job at a smaller size. */
  readonly growth?: number;
}

/** Each file in bench/workloads exports a list of these as `workloads`. */
export interface Workload {
  readonly name: string;
  readonly description: string;
  readonly ours: Contender;
  readonly peer?: Contender;
  /** An answer that is known independently. */
  readonly expected?: readonly number[];
  /** How far our answer may be from the peer's and the expected one, relative to max(1, |theirs|). */
  readonly tolerance: number;
  readonly target: Target;
  /** Runs of each side: 5 by default. */
  readonly rounds?: number;
}

/** The `growth` that a job of ten times the size may show: ten, and a fifth more for caches and noise. */
export const TENFOLD = 12;
