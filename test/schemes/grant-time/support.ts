import { startNetwork, type SteppedNetwork } from "../../support/network.js";

interface Extras {
  readonly network?: string;
  readonly mme?: string;
}

/** With the ideal radio and no link delay, so that times are exact. */
export function yamlOf(options: string, devices: string[], extras: Extras = {}): string {
  const { network = "", mme = "capacity: unlimited" } = extras;
  return [
    "duration: 2min",
    `network: { radio: { model: ideal }, ${network} }`,
    `mme: { ${mme.includes("t3412") ? "" : "t3412: unlimited,"} ${mme} }`,
    `schemes: { grant-time: { ${options} } }`,
    `devices: { ${devices.join(", ")} }`,
  ].join("\n");
}

/** A group whose devices all do one thing at one time, as in `attach@1s`. */
export function group(name: string, count: number, step: string, keys = "priority: low"): string {
  const [procedure, at] = step.split("@");
  const traffic = `[{ do: ${procedure}, shape: instant, at: ${at} }]`;
  return `${name}: { count: ${count}, traffic: ${traffic}, ${keys} }`;
}

export async function runTo(timeMs: number, yaml: string): Promise<SteppedNetwork> {
  const network = await startNetwork(yaml);
  network.advanceTo(timeMs);
  return network;
}

/** When each group's last request succeeded; null for a group with no success. */
export function doneAtMs(network: SteppedNetwork, dueMs: Record<string, number>) {
  const { groups } = network.result();
  const entries = Object.entries(dueMs).map(([name, fromMs]) => {
    const { succeeded, latencyMs } = groups[name]!;
    return [name, succeeded === 0 ? null : Math.round(fromMs + latencyMs.max!)];
  });
  return Object.fromEntries(entries) as Record<string, number | null>;
}

export function figuresOf(network: SteppedNetwork) {
  return network.result().schemes["grant-time"]!;
}

export function arrivalsMs(network: SteppedNetwork): number[] {
  return network.sent("initialUeMessage").map(({ atMs }) => atMs);
}
