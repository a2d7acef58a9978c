import { describe, expect, it } from "vitest";
import { groupMetrics, mmeMetrics, nodeMetrics } from "../../src/nodes/metrics.js";
import type { NetworkSettings } from "../../src/nodes/settings.js";
import { encodeNas, encodePdu } from "../support/messages.js";
import type { SubscriberRecord } from "../../src/protocol/subscribers.js";
import { startNetwork, type Message } from "../support/network.js";
import {
  dropFirst,
  expectNothingHeld,
  FIRST_IMSI,
  nasOf,
  nasTrace,
  outcomeOf,
  s1Nas,
  smallScenario,
  steps,
  withNas,
} from "./support/inspect.js";
import { S1Cause } from "../../src/protocol/messages/s1.js";

const oneAttach = (keys = "", network = "") =>
  smallScenario(`count: 1, start: detached, ${keys} ${steps("attach@1s")}`, { network });
const traced = { traceImsi: FIRST_IMSI };

function withSubscriber(changes: Partial<SubscriberRecord>) {
  const k = new Uint8Array(16).fill(7);
  const subscribers = [{ imsi: FIRST_IMSI, k, opc: k, amf: 0x8000, sqn: 0, ...changes }];
  return (network: NetworkSettings) => ({
    ...network,
    groups: network.groups.map((group) => ({ ...group, subscribers })),
  });
}

const toMme = (kind: string) => (message: Message) =>
  message.to === "mme-1" && nasOf(message)?.kind === kind;

describe("attach", () => {
  it("authenticates, secures the connection, and leaves the device registered and idle", async () => {
    const network = await startNetwork(oneAttach(), traced);
    network.advanceTo(60_000);
    expect(nasTrace(network)).toEqual([
      "attachRequest",
      "authenticationRequest",
      "authenticationResponse",
      "securityModeCommand",
      "securityModeComplete",
      "attachAccept",
      "attachComplete",
    ]);
    expect(s1Nas(network, "attachAccept"), "the accept is ciphered").toEqual([]);
    expect(network.sent("initialContextSetupRequest")[0]?.body.securityKey).toHaveLength(32);
    expect(outcomeOf(network).succeeded).toBe(1);
    expect(network.value(mmeMetrics.registered)).toBe(1);
    expect(network.value(groupMetrics.registered)).toBe(1);
    expectNothingHeld(network);
  });

  it("asks for the IMSI of a device whose GUTI it no longer knows", async () => {
    const traffic = steps("detach@1s", "attach@2s");
    const network = await startNetwork(smallScenario(`count: 1, start: idle, ${traffic}`), traced);
    network.advanceTo(3_000);
    expect(nasTrace(network).slice(0, 6)).toEqual([
      "detachRequest",
      "detachAccept",
      "attachRequest",
      "identityRequest",
      "identityResponse",
      "authenticationRequest",
    ]);
    expect(outcomeOf(network).succeeded).toBe(2);
  });

  it("resynchronises with a USIM that is far ahead, after one failure", async () => {
    const settings = withSubscriber({ usimSqn: 0xf1e8a523a36d });
    const network = await startNetwork(oneAttach(), { network: settings });
    network.advanceTo(1_000);
    expect(s1Nas(network, "authenticationFailure").map(({ nas }) => nas?.body)).toMatchObject([
      { emmCause: 21 },
    ]);
    expect(network.value(mmeMetrics.resynchronisations)).toBe(1);
    expect(outcomeOf(network).succeeded).toBe(1);
  });

  it("changes nothing for a corrupt AUTS", async () => {
    const settings = withSubscriber({ usimSqn: 0xf1e8a523a36d });
    const network = await startNetwork(oneAttach(), { network: settings });
    const corrupt = encodeNas("authenticationFailure", { emmCause: 21, auts: new Uint8Array(14) });
    const stop = network.tap((message) =>
      toMme("authenticationFailure")(message) ? withNas(message, corrupt) : undefined,
    );
    network.advanceTo(2_000);
    expect(network.value(mmeMetrics.resynchronisations)).toBe(0);
    expect(s1Nas(network, "authenticationRequest")).toHaveLength(1);
    stop();
    network.advanceTo(8_000);
    expect(outcomeOf(network).succeeded).toBe(1);
  });

  it("gives up for good after a wrong RES", async () => {
    const network = await startNetwork(oneAttach(), traced);
    const wrong = encodeNas("authenticationResponse", { res: new Uint8Array(8) });
    network.tap((m) => (toMme("authenticationResponse")(m) ? withNas(m, wrong) : undefined));
    network.advanceTo(3_600_000);
    expect(nasTrace(network).at(-1)).toBe("authenticationReject");
    expect(s1Nas(network, "attachRequest")).toHaveLength(1);
    expect(outcomeOf(network).failed).toBe(1);
    expect(network.value(mmeMetrics.contexts)).toBe(0);
  });

  it("refuses a challenge that is not meant for EPS", async () => {
    const network = await startNetwork(oneAttach(), { network: withSubscriber({ amf: 0x725c }) });
    network.advanceTo(1_000);
    expect(s1Nas(network, "authenticationFailure")[0]?.nas?.body).toMatchObject({ emmCause: 26 });
    expect(outcomeOf(network).failed).toBe(1);
  });

  it("rejects an unknown IMSI with cause 8", async () => {
    const network = await startNetwork(oneAttach());
    const stranger = encodeNas("attachRequest", {
      imsi: "999990000000001",
      ksi: 7,
      pdnConnectivityRequest: { pti: 1 },
    });
    network.tap((m) => (toMme("attachRequest")(m) ? withNas(m, stranger) : undefined));
    network.advanceTo(60_000);
    expect(network.value(groupMetrics.rejects, { cause: "emm-8" })).toBe(1);
    expectNothingHeld(network);
  });

  it("discards an accept that was altered, and takes the one that T3450 repeats", async () => {
    const network = await startNetwork(oneAttach());
    const stop = network.tap((message) => {
      if (message.pdu?.kind !== "initialContextSetupRequest") return undefined;
      stop();
      return withNas(
        message,
        message.pdu.body.erabs[0].nas.map((octet, at) => (at === 9 ? ~octet : octet)),
      );
    });
    network.advanceTo(10_000);
    expect(network.value(nodeMetrics.discarded, { node: "swarm-1", reason: "integrity" })).toBe(1);
    expect(outcomeOf(network).latencyMs.max).toBe(6_000);
  });

  it("repeats its challenge four times, 6 s apart, and then lets go", async () => {
    const network = await startNetwork(oneAttach("retries: 0,"));
    network.tap((m) =>
      m.from === "enb-1" && !toMme("attachRequest")(m) && m.to === "mme-1" ? "drop" : undefined,
    );
    network.tap((m) => (m.pdu?.kind === "downlinkNasTransport" ? "drop" : undefined));
    network.advanceTo(60_000);
    const times = s1Nas(network, "authenticationRequest").map(({ atMs }) => atMs);
    expect(times).toEqual([1_000, 7_000, 13_000, 19_000, 25_000]);
    expect(network.sent("ueContextReleaseCommand")[0]?.atMs).toBe(31_000);
    expect(network.sent("reset")[0]?.body.connections).toHaveLength(1);
    expectNothingHeld(network);
  });

  it("fails after five attempts of T3410 and T3411, and tries again after T3402", async () => {
    const network = await startNetwork(oneAttach());
    dropFirst(network, 5, toMme("attachRequest"));
    network.advanceTo(200_000);
    expect(outcomeOf(network)).toMatchObject({ failed: 1, pending: 0 });
    network.advanceTo(900_000);
    const times = s1Nas(network, "attachRequest").map(({ atMs }) => atMs / 1_000);
    expect(times).toEqual([1, 26, 51, 76, 101, 116 + 720]);
    expect(network.value(groupMetrics.registered)).toBe(1);
  });

  it.each([
    ["retries: 0,", "timeout", 1],
    ["retries: 1,", "timeout", 2],
    ["deadline: 30s,", "deadline", 2],
  ])("stops early with %s", async (keys, reason, attempts) => {
    const network = await startNetwork(oneAttach(keys));
    dropFirst(network, Infinity, toMme("attachRequest"));
    network.advanceTo(3_600_000);
    expect(network.value(groupMetrics.failed, { reason })).toBe(1);
    expect(s1Nas(network, "attachRequest")).toHaveLength(attempts);
    expectNothingHeld(network);
  });
});

describe("a second Attach Request", () => {
  // With 10 ms on S1 these fall into each state of the MME in turn, from authenticating to idle.
  const moments = [1_020, 1_040, 1_060, 1_080, 1_500, 5_000];
  const ways = ["the same connection", "the same eNodeB", "another eNodeB"];

  it.each(moments.flatMap((atMs) => ways.map((way) => [atMs, way] as const)))(
    "at %i ms through %s leaves one context at most, and the device served",
    async (atMs, way) => {
      const group = `count: 1, start: detached, hold: 1s, ${steps("attach@1s", "service-request@200s")}`;
      const links = "cells: 2, links: { s1: { delay: 10ms } }";
      const network = await startNetwork(smallScenario(group, { network: links }));
      network.advanceTo(atMs);
      const first = network.sent("initialUeMessage")[0]!;
      const ids = network.sent("downlinkNasTransport")[0]!.body;
      const nas = encodeNas("attachRequest", {
        imsi: FIRST_IMSI,
        ksi: 3,
        pdnConnectivityRequest: { apn: "internet" },
      });
      const other = first.from === "enb-1" ? "enb-2" : "enb-1";
      const second =
        way === "the same connection"
          ? encodePdu("uplinkNasTransport", { ...ids, nas })
          : encodePdu("initialUeMessage", { ...first.body, enbUeId: first.body.enbUeId + 7, nas });
      network.inject(way === "another eNodeB" ? other : first.from, "mme-1", second);
      while (network.nowMs < 6_000) {
        network.advanceBy(network.nowMs < 1_200 ? 10 : 1_000);
        expect(network.value(mmeMetrics.contexts)).toBeLessThanOrEqual(1);
      }
      network.advanceTo(400_000);
      expect(outcomeOf(network)).toMatchObject({ succeeded: 2, failed: 0 });
      expect(network.value(mmeMetrics.contexts)).toBe(1);
      expectNothingHeld(network);
    },
  );

  it("is ignored if it is the same, without a second challenge", async () => {
    const network = await startNetwork(oneAttach("", "links: { s1: { delay: 10ms } }"));
    network.advanceTo(1_020);
    const { nas } = network.sent("initialUeMessage")[0]!.body;
    const ids = network.sent("downlinkNasTransport")[0]!.body;
    network.inject("enb-1", "mme-1", encodePdu("uplinkNasTransport", { ...ids, nas }));
    network.advanceTo(2_000);
    expect(s1Nas(network, "authenticationRequest")).toHaveLength(1);
    expect(network.value(mmeMetrics.received)).toBe(1);
    expect(outcomeOf(network).succeeded).toBe(1);
  });
});

it.each([
  ["an IE that the eNodeB has ignored", S1Cause.abstractSyntaxErrorNotify, 1],
  ["an id that the eNodeB does not know", S1Cause.unknownEnbUeId, 0],
])("an Error Indication about %s, cause %i, leaves %i connections", async (_, cause, left) => {
  const network = await startNetwork(oneAttach());
  network.tap((message) => (toMme("authenticationResponse")(message) ? "drop" : undefined));
  network.advanceTo(1_500);
  const { enbUeId, mmeUeId } = network.sent("downlinkNasTransport")[0]!.body;
  network.inject("enb-1", "mme-1", encodePdu("errorIndication", { enbUeId, mmeUeId, cause }));
  expect(network.value(mmeMetrics.connections)).toBe(left);
});
