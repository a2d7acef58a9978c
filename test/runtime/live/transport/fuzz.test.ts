import { it } from "vitest";
import { useFakeClock } from "./support/fake-network.js";
import { fuzzFraming, fuzzWorkingLink } from "./support/fuzz.js";
import { TRANSPORTS } from "./support/probe.js";

useFakeClock();

it.each(TRANSPORTS)("a working %s link counts garbage and is not disturbed", (transport) =>
  fuzzWorkingLink(transport, 10_000, "quick"),
);

it("a datagram yields all of its messages or none", () => fuzzFraming(10_000, "quick"));
