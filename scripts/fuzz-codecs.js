// Feeds mutated messages to the S1AP and NAS codecs, and fails on a throw, a hang or growth.
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createJiti } from "jiti";

const BATCH = 10_000;
/** A batch takes a second or two. */
const HANG_MS = 30_000;
const WARM_UP_BATCHES = 5;
const GROWTH_BYTES_MAX = 2 ** 21;

const { values } = parseArgs({
  options: {
    count: { type: "string", default: "1000000" },
    seed: { type: "string", default: "1" },
  },
});
const [count, seed] = [Number(values.count), Number(values.seed)];
if (!Number.isInteger(count) || !Number.isInteger(seed) || count <= WARM_UP_BATCHES * BATCH) {
  console.error(`--seed must be a whole number, and --count one above ${WARM_UP_BATCHES * BATCH}`);
  process.exit(2);
}

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
function heldBytes() {
  // The second waits for the first to free its array buffers.
  collectGarbage();
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const { mutationRun } = await createJiti(import.meta.url).import(
  "../test/protocol/support/mutation.ts",
);
const tryMutants = mutationRun(seed);
const tally = {};
let warmBytes = 0;
for (let done = 0; done < count; done += BATCH) {
  if (done === WARM_UP_BATCHES * BATCH) warmBytes = heldBytes();
  const batch = () => tryMutants(Math.min(BATCH, count - done), tally);
  // Unlike a timer, this limit interrupts a loop that never ends.
  runInNewContext("batch()", { batch }, { timeout: HANG_MS });
}
const growthBytes = heldBytes() - warmBytes;

console.table(tally);
console.log(
  `${count} messages, no throw and no hang. Memory changed by ${Math.round(growthBytes / 1024)} KiB.`,
);
if (growthBytes > GROWTH_BYTES_MAX) {
  console.error(`That is more than the ${GROWTH_BYTES_MAX / 1024} KiB allowed.`);
  process.exitCode = 1;
}
