import { expect, it, vi } from "vitest";
import { useFakeClock } from "./support/fake-network.js";
import { fuzzFraming, fuzzSctp, fuzzWorkingLink } from "./support/fuzz.js";
import { TRANSPORTS } from "./support/probe.js";

useFakeClock();

it.each(TRANSPORTS)("a working %s link counts garbage and is not disturbed", (transport) =>
  fuzzWorkingLink(transport, 10_000, "quick"),
);

it("a datagram yields all of its messages or none", () => fuzzFraming(10_000, "quick"));

it("SCTP survives damaged packets in every state, and leaves no timer", async () => {
  await fuzzSctp(20_000, "quick");
  expect(vi.getTimerCount()).toBe(0);
});
