import type { Counter } from "../../kernel/instruments.js";
import type { Random } from "../../kernel/random.js";
import type { RandomAccessPreambles } from "../../protocol/messages/radio.js";
import { cellMetrics } from "../metrics.js";
import { preamblesIn } from "../settings.js";
import type { EnbCore } from "./core.js";

const GRANTS_PER_MESSAGE_MAX = 200;

/**
 * Settles each slot from the preambles that the swarm stamped with its number, so a late
 * datagram delays the answer but does not change who collided. It keeps one candidate for each
 * preamble, however many UEs sent.
 */
export class RandomAccess {
  private slot = -1;
  private lowChance = 1;
  private readonly senders: Uint32Array;
  private readonly candidates: Uint32Array;
  private readonly transmissions: Uint32Array;
  private used: number[] = [];
  private readonly random: Random;
  private readonly preambles: Counter;
  private readonly collided: Counter;
  private readonly collisions: Counter;

  constructor(private readonly core: EnbCore) {
    const { env, labels, network, cell } = core;
    const preambles = preamblesIn(network.radio, cell.id);
    this.senders = new Uint32Array(preambles);
    this.candidates = new Uint32Array(preambles);
    this.transmissions = new Uint32Array(preambles);
    this.random = env.random.stream("random-access");
    this.preambles = env.instruments.counter(cellMetrics.preambles, labels);
    this.collided = env.instruments.counter(cellMetrics.collided, labels);
    this.collisions = env.instruments.counter(cellMetrics.collisions, labels);
  }

  onPreambles(message: RandomAccessPreambles): void {
    const { slot, rntis, preambles, transmissions, more } = message;
    const lowChance = message.lowChance ?? 1;
    const sound = preambles.every((preamble) => preamble < this.senders.length);
    if (!sound || rntis.length !== preambles.length || !(lowChance >= 0 && lowChance <= 1)) {
      return this.core.messenger.discard("malformed");
    }
    // The last part of the slot before was lost.
    if (slot !== this.slot && this.used.length > 0) this.settle();
    this.slot = slot;
    this.lowChance = lowChance;
    for (const [at, preamble] of preambles.entries()) {
      const senders = (this.senders[preamble] ?? 0) + 1;
      this.senders[preamble] = senders;
      if (senders === 1) this.used.push(preamble);
      else if (this.random.below(senders) !== 0) continue;
      this.candidates[preamble] = rntis[at] ?? 0;
      this.transmissions[preamble] = transmissions[at] ?? 1;
    }
    if (!more) this.settle();
  }

  private settle(): void {
    const { radio } = this.core.network;
    const heard: number[] = [];
    let collided = 0;
    for (const preamble of this.used) {
      const senders = this.senders[preamble] ?? 0;
      this.senders[preamble] = 0;
      this.preambles.add(senders);
      if (senders > 1) {
        collided++;
        this.collided.add(senders);
        if (radio.collision === "all-fail") continue;
      }
      if (this.detects(preamble)) heard.push(this.candidates[preamble] ?? 0);
    }
    this.collisions.add(collided);
    while (heard.length > radio.grantsPerSlot) heard.splice(this.random.below(heard.length), 1);

    const report = {
      slot: this.slot,
      idle: this.senders.length - this.used.length,
      single: this.used.length - collided,
      collided,
      granted: heard.length,
      lowChance: this.lowChance,
    };
    this.used = [];
    this.answer(heard);
    for (const { hooks } of this.core.parts.all) hooks.onSlot?.(report);
  }

  private detects(preamble: number): boolean {
    if (this.core.network.radio.detection === "perfect") return true;
    return this.random.chance(1 - Math.exp(-(this.transmissions[preamble] ?? 1)));
  }

  private answer(granted: number[]): void {
    const { radio, cell, network } = this.core;
    do {
      radio.send(cell.swarm, "randomAccessResponse", {
        slot: this.slot,
        grantedRntis: granted.splice(0, GRANTS_PER_MESSAGE_MAX),
        backoffMs: network.radio.backoffMs,
        more: granted.length > 0,
      });
    } while (granted.length > 0);
  }
}
