import type { Clock } from "../../kernel/clock.js";
import type { Snapshot } from "../../results/snapshot.js";
import type { Fault } from "../../scenario/plan.js";
import type { Host } from "./host.js";
import { capacityOf } from "../../nodes/settings.js";

type NodeFault = Extract<Fault, { node: string }>;
type LinkFault = Exclude<Fault, NodeFault>;

/** Applies faults to the virtual network. They may overlap: a node is down while any says so. */
export class FaultDriver {
  private readonly active = new Set<NodeFault>();

  constructor(
    private readonly clock: Clock,
    private readonly hostOf: (name: string) => Host,
    private readonly onSnapshot: (snapshot: Snapshot) => void,
  ) {}

  schedule(fault: Fault): void {
    this.clock.at(fault.atMs, () => {
      const end = "node" in fault ? this.beginOnNode({ ...fault }) : this.beginOnLinks(fault);
      if (fault.forMs !== Infinity) this.clock.after(fault.forMs, end);
    });
  }

  private beginOnLinks(fault: LinkFault): () => void {
    const undos = fault.links.flatMap(([a, b]) =>
      fault.kind === "cut"
        ? (this.hostOf(a).ports.get(b)?.link.cut() ?? [])
        : [this.hostOf(a).impair(b, fault), this.hostOf(b).impair(a, fault)],
    );
    return () => undos.forEach((undo) => undo());
  }

  private beginOnNode(fault: NodeFault): () => void {
    this.active.add(fault);
    this.reconcile(fault);
    return () => {
      this.active.delete(fault);
      this.reconcile(fault);
    };
  }

  /** Brings the node of a fault that began or ended into the state that the active ones ask for. */
  private reconcile(changed: NodeFault): void {
    const host = this.hostOf(changed.node);
    const faults = [...this.active].filter((fault) => fault.node === host.name);
    const has = (kind: Fault["kind"]): boolean => faults.some((fault) => fault.kind === kind);
    const boots = !has("restart") && host.node === undefined;
    if (has("restart") && host.node !== undefined) {
      this.onSnapshot(host.snapshot());
      host.kill();
      this.onSnapshot(host.snapshot());
    } else if (boots) {
      host.boot();
      host.call((node) => node.start({ rejoining: true }));
    }
    if (changed.kind === "capacity" || (boots && has("capacity"))) {
      const capacityPerSecond =
        faults.findLast((fault) => fault.kind === "capacity")?.capacityPerSecond ??
        capacityOf(host.settings.network, host.name);
      host.call((node) => node.setCapacity?.(capacityPerSecond));
    }
    if (has("pause")) host.pause();
    else host.resume();
    for (const port of host.ports.values()) port.link.review();
  }
}
