import type { Counter } from "../../kernel/instruments.js";
import type { Random } from "../../kernel/random.js";
import { plmnForNas } from "../../protocol/identities.js";
import { makeVector, nextSqn, sqnFromAuts } from "../../protocol/security/aka.js";
import { mmeMetrics } from "../metrics.js";
import type { MmeCore } from "./core.js";

export interface Challenge {
  readonly rand: Uint8Array;
  readonly autn: Uint8Array;
  readonly xres: Uint8Array;
  readonly kasme: Uint8Array;
  readonly sqn: number;
  /** A USIM that accepts the subscriber's very first challenge has never attached anywhere. */
  readonly isFirst: boolean;
}

/** Each MME embeds one. They agree on keys, and catch up on sequence numbers by resynchronising. */
export class Hss {
  private readonly sqns = new Map<number, number>();
  private readonly servingNetwork: Uint8Array;
  private readonly random: Random;
  private readonly resynchronisations: Counter;

  constructor(private readonly core: MmeCore) {
    this.servingNetwork = plmnForNas(core.network.plmn);
    this.random = core.env.random.stream("hss");
    this.resynchronisations = core.env.instruments.counter(mmeMetrics.resynchronisations);
  }

  challenge(device: number): Challenge {
    const subscriber = this.core.subscribers.recordOf(device);
    const last = this.sqns.get(device);
    const sqn = nextSqn(last ?? subscriber.sqn);
    this.sqns.set(device, sqn);
    const rand = this.random.bytes(16);
    const { autn, xres, kasme } = makeVector(subscriber, sqn, rand, this.servingNetwork);
    return { rand, autn, xres, kasme, sqn, isFirst: last === undefined };
  }

  /** False, and nothing changes, if the AUTS is not genuine. */
  resynchronise(device: number, rand: Uint8Array, auts: Uint8Array): boolean {
    const sqn = sqnFromAuts(this.core.subscribers.recordOf(device), rand, auts);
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
