export interface Timer {
  readonly dueMs: number;
  /** False once the timer has fired or been cancelled. */
  readonly running: boolean;
  cancel(): void;
}

/**
 * A node's only source of time, in milliseconds since the run began. Inside a timer's callback
 * it reads the time at which the timer was due, however late the process got round to it.
 */
export interface Clock {
  readonly nowMs: number;
  /** Timers due at the same time fire in the order in which they were set. */
  at(dueMs: number, callback: () => void): Timer;
  at<Subject>(dueMs: number, callback: (subject: Subject) => void, subject: Subject): Timer;
  /** Passing a `subject` saves a closure, which matters for timers that every device holds. */
  after(delayMs: number, callback: () => void): Timer;
  after<Subject>(delayMs: number, callback: (subject: Subject) => void, subject: Subject): Timer;
}

export interface NodeClock extends Clock {
  /**
   * Fires in the present instant, after its other timers, in the order of `lot` (from 0 to 1).
   * Random lots break ties fairly, where otherwise whatever the model happens to list first would
   * always get a full queue's free place. In virtual time they rank across all nodes.
   */
  byLot<Subject>(lot: number, callback: (subject: Subject) => void, subject: Subject): Timer;
}
