import { InstrumentRegistry } from "../../kernel/instruments.js";
import type { Log, Node, Obstacle } from "../../kernel/node.js";
import { Random } from "../../kernel/random.js";
import { createNode } from "../../nodes/create-node.js";
import type { Role } from "../../nodes/node-settings.js";
import type { CellSettings, MmeSite } from "../../nodes/settings.js";
import { WallClock } from "../../runtime/live/host/wall-clock.js";
import { localAddressTowards } from "../../runtime/live/s1/local-address.js";
import { MmeDialers } from "../../runtime/live/s1/mme-dialers.js";
import type { DialStatus } from "../../runtime/live/sctp/dial.js";
import type { VariantPlan } from "../../scenario/plan.js";

const SILENT: Log = { info: () => undefined, warn: () => undefined };

/** A swarm, one cell and one MME of a plan, in this process and on the wall clock, with no load. */
export class ProbeNetwork {
  /** Rejects if a node throws. */
  readonly broken: Promise<never>;
  private readonly clock: WallClock;
  private readonly nodes = new Map<string, Node>();
  private readonly dialers: MmeDialers;

  constructor(
    private readonly plan: VariantPlan,
    private readonly cell: CellSettings,
    private readonly mme: MmeSite,
  ) {
    let onError: (error: unknown) => void;
    this.broken = new Promise((_, reject) => (onError = reject));
    this.clock = new WallClock((error) => onError(error));
    this.dialers = new MmeDialers(new InstrumentRegistry(), SILENT, {
      onMessage: (peer, message) => this.call(cell.enb, (enb) => enb.receive(peer, message)),
      onPeerUp: (peer) => this.call(cell.enb, (enb) => enb.peerUp(peer)),
      onPeerDown: (peer) => this.call(cell.enb, (enb) => enb.peerDown(peer)),
    });
  }

  /** Undefined for stormbed's own MME. */
  get association(): DialStatus | undefined {
    return this.dialers.statusOf(this.mme.name);
  }

  get isReady(): boolean {
    return this.nodes.get(this.cell.enb)?.isReady() ?? false;
  }

  get obstacle(): Obstacle | undefined {
    return this.dialers.obstacle() ?? this.nodes.get(this.cell.enb)?.obstacle?.();
  }

  async open(): Promise<void> {
    const { cell, mme } = this;
    const { address } = mme;
    this.add(cell.swarm, "swarm");
    this.add(cell.enb, "enb", address && (await localAddressTowards(address)));
    this.join(cell.swarm, cell.enb);
    if (address !== undefined) return this.dialers.dial(mme.name, address);
    this.add(mme.name, "mme");
    this.call(mme.name, (node) => node.start({ rejoining: true }));
    this.join(mme.name, cell.enb);
  }

  call(name: string, action: (node: Node) => void): void {
    const node = this.nodes.get(name);
    if (node !== undefined) this.clock.enter(() => action(node));
  }

  async close(): Promise<void> {
    await this.dialers.close();
    this.clock.stop();
  }

  private join(a: string, b: string): void {
    this.call(a, (node) => node.peerUp(b));
    this.call(b, (node) => node.peerUp(a));
  }

  private add(name: string, role: Role, userPlaneAddress?: Uint8Array): void {
    const { plan, cell, mme } = this;
    const network = {
      ...plan.network,
      cells: plan.network.cells.map((each) => ({ ...each, mmes: [mme.name] })),
      mmes: [{ ...mme, tier: "pool" as const, parent: undefined }],
      groups: plan.network.groups.map((group) => ({ ...group, cells: [cell.id] })),
    };
    const send = (peer: string, message: Uint8Array): void => {
      if (this.nodes.has(peer)) this.call(peer, (node) => node.receive(name, message));
      else this.dialers.send(peer, message);
    };
    const settings = { name, role, network, schemes: [], traffic: [], userPlaneAddress };
    const env = {
      clock: this.clock.timers,
      random: new Random(`${name}/${crypto.randomUUID()}`),
      links: { send },
      instruments: new InstrumentRegistry(),
      log: SILENT,
      trace: () => undefined,
    };
    this.nodes.set(name, createNode({ ...settings, reliablePeers: [mme.name, cell.enb] }, env));
  }
}
