/** Does one run. `advance` takes the share of it that is done, from 0 to 1. */
export type Perform<Input, Output> = (
  input: Input,
  advance: (share: number) => void,
  live?: LiveContext,
) => Promise<Output>;

/** What a live run gets from its pool. */
export interface LiveContext {
  readonly signal: AbortSignal;
  readonly onNotice: (text: string) => void;
}

/** A kind of run. Its input and output cross threads, so both are plain data. */
export interface Work<Input, Output> {
  /** The module that exports this as `work`. */
  readonly moduleUrl: string;
  readonly perform: Perform<Input, Output>;
}

export interface Task<Input> {
  /** Names the run in progress lines and errors. */
  readonly label: string;
  /** In any unit, the same for all tasks of a pool. The costliest start first. */
  readonly cost: number;
  readonly input: Input;
  /** It runs against the wall clock, and so alone, and is let finish cleanly when interrupted. */
  readonly isLive?: boolean;
}

/** Runs tasks side by side. The first to break, or an interruption, rejects all that remain. */
export interface Pool {
  run<Input, Output>(work: Work<Input, Output>, task: Task<Input>): Promise<Output>;
}

export class Interrupted extends Error {
  override readonly name = "Interrupted";
}

/** Waits for all of `runs`, or until the pool is interrupted. Any other failure is thrown at once. */
export async function untilInterrupted(runs: readonly Promise<unknown>[]): Promise<void> {
  const unlessInterrupted = (error: unknown): void => {
    if (!(error instanceof Interrupted)) throw error;
  };
  await Promise.all(runs.map((run) => run.catch(unlessInterrupted)));
}
