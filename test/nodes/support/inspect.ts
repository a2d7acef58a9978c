import { expect } from "vitest";
import { runtimeMetrics } from "../../../src/kernel/runtime-metrics.js";
import { cellMetrics, groupMetrics, mmeMetrics } from "../../../src/nodes/metrics.js";
import type { NasMessage as Nas } from "../../../src/protocol/messages/nas.js";
import { decodeNas, encodePdu, nasBytesOf, withNasBytes } from "../../support/messages.js";
import { withoutCheck } from "../../../src/protocol/security/nas-security.js";
import type { Message, SteppedNetwork } from "../../support/network.js";

export const FIRST_IMSI = "001010000000001";

/** A scenario with the ideal radio, an MME that never queues, and one group called `ues`. */
export function smallScenario(group: string, { network = "", mme = "", rest = "" } = {}): string {
  return [
    "duration: 2h",
    `network: { radio: { model: ideal }, ${network} }`,
    `mme: { capacity: unlimited, ${mme.includes("t3412") ? "" : "t3412: unlimited,"} ${mme} }`,
    `devices: { ues: { imsi: ${FIRST_IMSI}, ${group} } }`,
    rest,
  ].join("\n");
}

/** Traffic in which every device does each thing once: `steps("attach@1s", "detach@2s")`. */
export function steps(...entries: string[]): string {
  const items = entries.map((entry) => {
    const [procedure, at] = entry.split("@");
    return `{ do: ${procedure}, shape: instant, at: ${at} }`;
  });
  return `traffic: [${items.join(", ")}]`;
}

/** The NAS message inside, unless it is ciphered. */
export function nasOf({ pdu }: Message): Nas | undefined {
  const bytes = pdu && nasBytesOf(pdu);
  return bytes && decodeNas(withoutCheck(bytes));
}

/** The messages on S1 that carry this unciphered NAS message. */
export function s1Nas(network: SteppedNetwork, kind: Nas["kind"]) {
  return network.messages
    .filter(({ from, to }) => from.startsWith("mme") || to.startsWith("mme"))
    .map((message) => ({ ...message, nas: nasOf(message) }))
    .filter(({ nas }) => nas?.kind === kind);
}

export function withNas({ pdu }: Message, nas: Uint8Array): { bytes: Uint8Array } {
  return { bytes: encodePdu(pdu!.kind, withNasBytes(pdu!, nas)) };
}

/** The NAS messages that the traced device sent and read, ciphered ones too. */
export function nasTrace(network: SteppedNetwork): string[] {
  return network.trace.flatMap(({ nas }) => nas ?? []);
}

export function outcomeOf(network: SteppedNetwork, group = "ues") {
  return network.result().groups[group]!;
}

/** Drops the first `count` messages that match. */
export function dropFirst(
  network: SteppedNetwork,
  count: number,
  matches: (m: Message) => unknown,
) {
  let left = count;
  return network.tap((message) => (left > 0 && matches(message) && left-- ? "drop" : undefined));
}

/** For a network with no periodic update, no walk and no traffic left. */
export function expectNothingHeld(network: SteppedNetwork): void {
  expect({
    pending: network.value(groupMetrics.pending),
    connectedDevices: network.value(groupMetrics.connected),
    heldDevices: network.value(groupMetrics.held),
    enbConnections: network.value(cellMetrics.connections),
    mmeConnections: network.value(mmeMetrics.connections),
    unconfirmedContexts: network.value(mmeMetrics.contexts) - network.value(mmeMetrics.registered),
    timers: network.value(runtimeMetrics.timers),
  }).toEqual({
    pending: 0,
    connectedDevices: 0,
    heldDevices: 0,
    enbConnections: 0,
    mmeConnections: 0,
    unconfirmedContexts: 0,
    timers: 0,
  });
}
