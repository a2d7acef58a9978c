import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, it, vi } from "vitest";
import { fuzzSctp } from "../runtime/live/sctp/support/fuzz.js";
import { useFakeClock } from "../runtime/live/transport/support/fake-network.js";
import { fuzzFraming, fuzzWorkingLink } from "../runtime/live/transport/support/fuzz.js";

useFakeClock();
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

function heldBytes(): number {
  collectGarbage();
  collectGarbage(); // Buffers are freed one collection late.
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

// A million inputs in all. Keeping 40 bytes for each would break the bound.
const INPUTS = 250_000;
const GROWTH_BYTES_MAX = 8 * 2 ** 20;

it.each(["udp", "sctp"] as const)("garbage on a working %s link holds no memory", (transport) => {
  const before = heldBytes();
  return fuzzWorkingLink(transport, INPUTS, "long", () => {
    expect(heldBytes() - before).toBeLessThan(GROWTH_BYTES_MAX);
  });
});

it.each([
  ["message framing", fuzzFraming],
  ["SCTP", fuzzSctp],
])("%s survives a faulty peer, and leaves nothing behind", async (_name, fuzz) => {
  const before = heldBytes();
  await fuzz(INPUTS, "long");
  expect(heldBytes() - before).toBeLessThan(GROWTH_BYTES_MAX);
  expect(vi.getTimerCount()).toBe(0);
});
