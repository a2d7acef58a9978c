import type { Counter } from "../../kernel/instruments.js";
import type { NodeEnv } from "../../kernel/node.js";
import type { Random } from "../../kernel/random.js";
import { plmnForNas, type Plmn } from "../../protocol/identities.js";
import type { AuthenticationVector, Resynchronisation } from "../../protocol/messages/service.js";
import { makeVector, nextSqn, sqnFromAuts } from "../../protocol/security/aka.js";
import type { Subscribers } from "../../protocol/subscribers.js";
import { mmeMetrics } from "../metrics.js";
import type { GroupSettings } from "../settings.js";

/**
 * The keys and sequence numbers of an HSS. Where each MME has its own, they agree on keys, and
 * catch up on sequence numbers by resynchronising.
 */
export class AuthenticationCentre {
  private readonly sqns = new Map<number, number>();
  private readonly servingNetwork: Uint8Array;
  private readonly random: Random;
  private readonly resynchronisations: Counter;

  constructor(
    env: NodeEnv,
    plmn: Plmn,
    private readonly subscribers: Subscribers<GroupSettings>,
  ) {
    this.servingNetwork = plmnForNas(plmn);
    this.random = env.random.stream("hss");
    this.resynchronisations = env.instruments.counter(mmeMetrics.resynchronisations);
  }

  /** Undefined for a subscriber that it does not know. */
  vectorFor(device: number | undefined): AuthenticationVector | undefined {
    if (device === undefined || this.subscribers.groupOf(device).provisioned === false) {
      return undefined;
    }
    const subscriber = this.subscribers.recordOf(device);
    const last = this.sqns.get(device);
    const sqn = nextSqn(last ?? subscriber.sqn);
    this.sqns.set(device, sqn);
    const rand = this.random.bytes(16);
    const { autn, xres, kasme } = makeVector(subscriber, sqn, rand, this.servingNetwork);
    return { rand, autn, xres, kasme, sqn, isFirst: last === undefined };
  }

  /** False, and nothing changes, if the AUTS is not genuine. */
  resynchronise(device: number, { rand, auts }: Resynchronisation): boolean {
    const sqn = sqnFromAuts(this.subscribers.recordOf(device), rand, auts);
    if (sqn === undefined) return false;
    this.sqns.set(device, sqn);
    this.resynchronisations.add();
    return true;
  }

  /** Takes note of a sequence number that another MME has used. */
  catchUp(device: number, sqn: number): void {
    if (sqn > (this.sqns.get(device) ?? 0)) this.sqns.set(device, sqn);
  }
}
