import type { Node, NodeEnv } from "../../src/kernel/node.js";
import type { NodeFactory } from "../../src/runtime/virtual/host.js";
import type { Impairment, VariantPlan } from "../../src/scenario/plan.js";
import { plansOf } from "./simulate.js";

/** A node with no protocol, which a test scripts and which writes down what happens to it. */
export class Probe implements Node {
  readonly heard: { atMs: number; event: string }[] = [];
  onStart = (): void => undefined;
  onText: (peer: string, text: string) => void = () => undefined;
  isReady = (): boolean => true;
  isSettled = (): boolean => true;

  constructor(
    readonly name: string,
    readonly env: NodeEnv,
  ) {}

  /** Each event after time 0, as `TIME EVENT`. */
  get story(): string[] {
    return this.heard.filter(({ atMs }) => atMs > 0).map(({ atMs, event }) => `${atMs} ${event}`);
  }

  say(peer: string, text: string): void {
    this.env.links.send(peer, Buffer.from(text));
  }

  sayAt(atMs: number, peer: string, text: string): void {
    this.env.clock.at(atMs, () => this.say(peer, text));
  }

  note(event: string): void {
    this.heard.push({ atMs: this.env.clock.nowMs, event });
  }

  receive(peer: string, message: Uint8Array): void {
    const text = Buffer.from(message).toString();
    this.note(text);
    this.onText(peer, text);
  }

  peerUp(peer: string): void {
    this.note(`${peer} up`);
  }

  peerDown(peer: string): void {
    this.note(`${peer} down`);
  }

  start({ rejoining }: { rejoining: boolean }): void {
    this.note(rejoining ? "rejoined" : "started");
    this.onStart();
  }

  setCapacity(perSecond: number): void {
    this.note(`capacity ${perSecond}`);
  }
}

/** `probe(name)` gives the node's latest life. `script` is called for each life as it boots. */
export function probes(script?: (probe: Probe) => void): {
  createNode: NodeFactory;
  probe(name: string): Probe;
} {
  const latest = new Map<string, Probe>();
  return {
    createNode({ name }, env) {
      const probe = new Probe(name, env);
      latest.set(name, probe);
      script?.(probe);
      return probe;
    },
    probe: (name) => latest.get(name)!,
  };
}

/** swarm-1, enb-1 and mme-1 in a line, with the group `phones`, for 10 s sampled every 100 ms. */
export async function linePlan(
  changes: Partial<VariantPlan> = {},
  impairment: Partial<Impairment> = {},
): Promise<VariantPlan> {
  const yaml = `
    duration: 10s
    network: { cells: 1 }
    devices:
      phones: { count: 10, traffic: [{ do: service-request, shape: constant, rate: 1/s }] }
  `;
  const plan = (await plansOf(yaml))[0]!;
  const links = plan.links.map((link) => ({ ...link, ...impairment }));
  return { ...plan, sampleIntervalMs: 100, links, ...changes };
}
