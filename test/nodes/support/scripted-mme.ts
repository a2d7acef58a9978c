import { createNode } from "../../../src/nodes/create-node.js";
import { plmnForNas } from "../../../src/protocol/identities.js";
import type { WireName } from "../../../src/protocol/messages/wire.js";
import { Ciphering } from "../../../src/protocol/nas-values.js";
import { makeVector, nextSqn } from "../../../src/protocol/security/aka.js";
import { packKeys } from "../../../src/protocol/security/keys.js";
import {
  protect,
  SecurityHeader,
  securityHeaderOf,
  unprotect,
  withoutCheck,
} from "../../../src/protocol/security/nas-security.js";
import { Subscribers } from "../../../src/protocol/subscribers.js";
import { wireNamed } from "../../../src/protocol/wires.js";
import { startNetwork, type SteppedNetwork } from "../../support/network.js";
import { smallScenario } from "./inspect.js";

export const PLMN = "00101";
export const GUMMEI = { plmn: PLMN, mmeGroup: 2, mmeCode: 26 };
export const SERVED = {
  servedGummeis: [{ plmns: [PLMN], mmeGroups: [2], mmeCodes: [26, 27] }],
  relativeCapacity: 10,
};

/** An MME that is not ours: it says only what a test tells it to, about the first device. */
export class ScriptedMme {
  readonly heard = [];
  network: SteppedNetwork;
  /** What it does about each S1 Setup Request. */
  onSetup = () => this.say("s1SetupResponse", SERVED);
  /** 0, as some MMEs begin with. */
  mmeUeId = 0;
  private env;
  private security;
  private sqn = 0;
  private readonly wire;

  constructor(private readonly wireName: WireName) {
    this.wire = wireNamed(wireName);
  }

  async start(group: string, { network = "", set = [] } = {}) {
    const yaml = smallScenario(`start: detached, ${group}`, {
      network: `wire: ${this.wireName}, transport: sctp, ${network}`,
    });
    this.network = await startNetwork(yaml, {
      set,
      createNode: (settings, env) =>
        settings.role === "mme" ? this.node(env) : createNode(settings, env),
    });
    return this;
  }

  all(kind: string) {
    return this.heard.filter((message) => message.kind === kind);
  }

  last(kind: string) {
    return this.all(kind).at(-1)?.body;
  }

  get ids() {
    return { enbUeId: this.last("initialUeMessage").enbUeId, mmeUeId: this.mmeUeId };
  }

  send(kind: string, body: object): void {
    this.sendBytes(this.wire.s1.encode(kind, body));
  }

  sendBytes(bytes: Uint8Array): void {
    this.network.inject("mme-1", "enb-1", bytes);
  }

  seal(kind: string, body: object, header = SecurityHeader.ciphered): Uint8Array {
    return this.sealBytes(this.wire.downlinkNas.encode(kind, body), header);
  }

  sealBytes(plain: Uint8Array, header = SecurityHeader.ciphered): Uint8Array {
    return this.security ? protect(this.security, "downlink", header, plain) : plain;
  }

  tell(kind: string, body: object, header?: number): void {
    this.send("downlinkNasTransport", { ...this.ids, nas: this.seal(kind, body, header) });
  }

  /** Authentication and security mode. */
  secure(command = {}): void {
    const { plmn, groups, ciphering } = this.network.plan.network;
    const rand = new Uint8Array(16).fill(this.heard.length);
    this.sqn = nextSqn(this.sqn);
    const record = new Subscribers(groups).recordOf(0);
    const { autn, kasme } = makeVector(record, this.sqn, rand, plmnForNas(plmn));
    this.tell("authenticationRequest", { ksi: 3, rand, autn }, SecurityHeader.plain);
    const cipheringAlgorithm = Ciphering[ciphering];
    const keys = packKeys(kasme, cipheringAlgorithm);
    this.security = { ksi: 3, keys, uplinkCount: 0, downlinkCount: 0 };
    const replayedUeCapability = this.last("attachRequest").ueNetworkCapability;
    const whole = { cipheringAlgorithm, integrityAlgorithm: 2, ksi: 3, replayedUeCapability };
    this.tell("securityModeCommand", { ...whole, ...command }, SecurityHeader.integrityNewContext);
  }

  acceptAttach(accept = {}, bearerId = 5): void {
    const nas = this.seal("attachAccept", {
      t3412: 0b1110_0000,
      tais: [{ plmn: PLMN, tac: 1 }],
      guti: { ...GUMMEI, mTmsi: 0xc000_0001 },
      activateDefaultBearerRequest: { pti: 1, bearerId, qci: 9, apn: "its-own", ipv4Address: 1 },
      ...accept,
    });
    this.setUpContext(bearerId, nas);
  }

  setUpContext(erabId = 5, nas?: Uint8Array): void {
    const erabs = [{ erabId, teid: 1, qci: 9, nas }];
    this.send("initialContextSetupRequest", {
      ...this.ids,
      erabs,
      securityKey: new Uint8Array(32),
    });
  }

  release(): void {
    this.send("ueContextReleaseCommand", { ...this.ids, cause: 100 });
  }

  /** A whole attach, of a device that has just asked for one. */
  attach(accept = {}, bearerId = 5): void {
    this.secure();
    this.acceptAttach(accept, bearerId);
    this.release();
  }

  readPlain(bytes: Uint8Array) {
    return this.wire.uplinkNas.decode(bytes);
  }

  say(kind: string, body: object): void {
    this.env.links.send("enb-1", this.wire.s1.encode(kind, body));
  }

  private node(env) {
    this.env = env;
    const nothing = () => undefined;
    return {
      receive: (_peer, bytes) => this.hear(bytes),
      ...{ peerUp: nothing, peerDown: nothing, start: nothing },
      ...{ isReady: () => true, isSettled: () => true },
    };
  }

  private hear(bytes: Uint8Array): void {
    const atMs = this.env.clock.nowMs;
    const { kind, body } = this.wire.s1.decode(bytes);
    this.heard.push({ kind, body, atMs });
    if (kind === "s1SetupRequest") this.onSetup();
    if (kind !== "initialUeMessage" && kind !== "uplinkNasTransport") return;
    if (securityHeaderOf(body.nas) === SecurityHeader.serviceRequest) {
      return void this.heard.push({ kind: "serviceRequest", body: {}, atMs });
    }
    const checked = this.security && unprotect(this.security, "uplink", body.nas);
    this.heard.push({ ...this.readPlain(checked ?? withoutCheck(body.nas)), atMs });
  }
}
