import { Interrupted, type Pool, type Task, type Work } from "../../src/studies/pool/pool.js";

/** Does each run in the test's own thread, and is interrupted after `runsMax` of them. */
export class InlinePool implements Pool {
  readonly labels: string[] = [];

  constructor(private readonly runsMax = Infinity) {}

  async run<Input, Output>(work: Work<Input, Output>, task: Task<Input>): Promise<Output> {
    if (this.labels.length >= this.runsMax) throw new Interrupted();
    this.labels.push(task.label);
    return work.perform(task.input, () => {});
  }
}

/** One request is served at once and `queue` more may wait, so 21 meters fit and 22 do not. */
export const BURST = `
duration: 1s
drain: 3s
sampleEvery: 1s
network: { radio: { model: ideal } }
mme: { capacity: 100/s, queue: 20 }
devices:
  meters:
    count: 8
    start: idle
    traffic: [{ do: service-request, shape: instant }]
thresholds: [mme.dropped == 0]
`;
