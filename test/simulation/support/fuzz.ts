import { MESSAGE_BYTES_MAX } from "../../../src/kernel/node.js";
import { Mme } from "../../../src/nodes/mme/mme.js";
import { decodePdu, encodePdu, nasBytesOf, withNasBytes } from "../../support/messages.js";
import { protect, SecurityHeader } from "../../../src/protocol/security/nas-security.js";
import type { VirtualNetwork } from "../../../src/runtime/virtual/network.js";
import { builtInSchemes } from "../../../src/schemes/built-in.js";
import { encode, Forger, PDU } from "./forger.js";
import { Footprint } from "./footprint.js";
import type { Trial } from "./trial.js";
import { WatchedNetwork } from "./watched-network.js";
import {
  addRound,
  Dice,
  drawOptions,
  drawScenario,
  planOf,
  planWithAllowedSchemes,
  TIMELINE,
} from "./world.js";

export const INPUTS_PER_SEED = 4_000;
const STEP_MS = 100;
const DRAWS_MAX = 100;
const CORPUS_MAX = 200;
const { stormMs, calmMs, roundMs } = TIMELINE;

interface Message {
  readonly from: string;
  readonly to: string;
  readonly bytes: Uint8Array;
}

/** Watches the real messages, and puts bad ones among them. */
class Fuzzer {
  inputs = 0;
  private readonly corpus: Message[] = [];
  private readonly forger: Forger;

  constructor(
    private readonly dice: Dice,
    private readonly watched: WatchedNetwork,
  ) {
    const { nodes } = watched.plan;
    const schemes = nodes[0]!.schemes.map(({ scheme }) => scheme.name);
    const names = nodes.map(({ name }) => name);
    this.forger = new Forger(dice, schemes, names);
  }

  private get network(): VirtualNetwork {
    return this.watched.network;
  }

  /** A forgery that goes ahead of its real message meets the state that was waiting for that. */
  overhear(message: Message): void {
    const { dice, corpus } = this;
    if (dice.chance(0.3)) this.forger.learn(message.bytes);
    corpus[corpus.length < CORPUS_MAX ? corpus.length : dice.below(CORPUS_MAX)] = message;
    if (this.network.nowMs === 0 || !dice.chance(0.25) || this.isAhead) return;
    this.inject(message, this.withGenuineMac(message) ?? this.forger.alter(PDU, message.bytes));
  }

  get isAhead(): boolean {
    return this.inputs >= (INPUTS_PER_SEED * Math.min(this.network.nowMs, stormMs)) / stormMs;
  }

  injectAny(): void {
    const { dice, forger } = this;
    const real = dice.pick(this.corpus)!;
    const { from, to } = dice.pick(this.watched.plan.links)!;
    const anywhere = dice.of({ from, to }, { from: to, to: from });
    const how = dice.below(10);
    if (how === 0) this.inject(dice.of(real, anywhere), real.bytes);
    else if (how === 1) this.inject(real, forger.damage(real.bytes));
    else if (how < 5) this.inject(real, forger.alter(PDU, real.bytes));
    else if (how < 8) this.inject(anywhere, forger.invent(PDU));
    else this.inject(anywhere, encode(PDU, { schemeMessage: forger.extension() }));
  }

  /** Any NAS message under the connection's real keys, so that it gets past the check. */
  private withGenuineMac({ from, to, bytes }: Message): Uint8Array | undefined {
    const { kind, body } = decodePdu(bytes) ?? {};
    if (!body || !nasBytesOf({ kind, body }) || !("mmeUeId" in body) || this.dice.chance(0.3))
      return undefined;
    const isUplink = kind === "uplinkNasTransport";
    const { node } = this.network.host(isUplink ? to : from);
    const connections = node instanceof Mme ? node["pieces"].connections : undefined;
    const security = connections?.withId(body.mmeUeId)?.security;
    if (security === undefined) return undefined;
    const { integrity, ciphered, integrityNewContext } = SecurityHeader;
    const header = this.dice.of(integrity, ciphered, integrityNewContext);
    const { ksi, keys, uplinkCount, downlinkCount } = security;
    const context = { ksi, keys, uplinkCount, downlinkCount };
    const nas = protect(context, isUplink ? "uplink" : "downlink", header, this.forger.plainNas());
    return encodePdu(kind!, withNasBytes({ kind, body }, nas));
  }

  private inject({ from, to }: Omit<Message, "bytes">, bytes: Uint8Array): void {
    this.inputs++;
    this.network.inject(from, to, Uint8Array.from(bytes.subarray(0, MESSAGE_BYTES_MAX)));
  }
}

/** The built-in schemes take turns, each in the first network drawn that it allows. */
async function drawWithScheme(seed: number) {
  const dice = new Dice(`fuzz/${seed}`);
  const { name } = builtInSchemes[seed % builtInSchemes.length]!;
  for (let draws = 0; draws < DRAWS_MAX; draws++) {
    const draft = drawScenario(dice, seed);
    draft.schemes = { [name]: drawOptions(dice, name), ...draft.schemes };
    const { links } = await planWithAllowedSchemes(draft);
    if (name in draft.schemes) return { draft, links };
  }
  throw new Error(`${name} refuses every network that was drawn`);
}

/**
 * Bad messages on every link of a busy network. A node rightly obeys some of them, such as an
 * Overload Start or a reject, so the links are then set up afresh, and new devices must be served.
 */
export async function fuzz(seed: number): Promise<Trial> {
  const { draft, links } = await drawWithScheme(seed);
  const count = draft.network.cells;
  const newcomers = {
    phones: { count, start: "detached", imsi: "001017777700000", traffic: [] },
    meters: { count, start: "detached", imsi: "001018888800000", traffic: [], priority: "low" },
  };
  Object.assign(draft.devices, newcomers);
  for (const [at, procedure] of ["attach", "service-request"].entries()) {
    addRound(Object.values(newcomers), { do: procedure }, calmMs + at * roundMs + 1_000);
  }
  const kinds = new Set(links.map(({ kind }) => kind));
  draft.faults = [...kinds].map((cut) => ({ at: `${stormMs + 1_000}ms`, for: "6s", cut }));
  const plan = await planOf(draft);

  const run: Trial["run"] = (options) => {
    const tap = (from: string, to: string, bytes: Uint8Array) => {
      if (watched.network.nowMs < stormMs) fuzzer.overhear({ from, to, bytes: Buffer.from(bytes) });
      return true;
    };
    const watched = new WatchedNetwork(plan, { ...options, tap });
    const fuzzer = new Fuzzer(new Dice(`inputs/${seed}`), watched);
    const footprint = new Footprint(watched);
    for (let atMs = STEP_MS; atMs <= stormMs; atMs += STEP_MS) {
      watched.advanceTo(atMs, { check: atMs % (40 * STEP_MS) === 0 });
      while (!fuzzer.isAhead) fuzzer.injectAny();
    }
    watched.stopWalks();
    watched.advanceTo(calmMs);
    watched.expectRound("attaches", calmMs + roundMs, Object.keys(newcomers));
    watched.expectRound("service requests", calmMs + 2 * roundMs, Object.keys(newcomers));
    footprint.expectNoGrowth();
    return fuzzer.inputs;
  };
  return { draft, run };
}
