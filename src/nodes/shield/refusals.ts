import Denque from "denque";
import type { Clock } from "../../kernel/clock.js";
import { S1Cause, type S1Bodies, type UeIds } from "../../protocol/messages/s1.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { EmmCause, EsmCause } from "../../protocol/nas-values.js";
import { protect, SecurityHeader } from "../../protocol/security/nas-security.js";
import { gprsTimer2, gprsTimer3 } from "../../protocol/timers.js";
import type { Refusal } from "../admission/admission-control.js";
import type { Sender } from "../common/messenger.js";
import type { Association } from "./association.js";
import type { HeldRequest } from "./request.js";

/** The 32 bits of an MME UE id, cut into blocks. */
const BLOCK_IDS = 2 ** 20;
const BLOCKS = 2 ** 12;
/** An eNodeB's answers to a refusal are expected for this long, and of this many at most. */
const REMEMBERED = { ms: 10_000, most: 100_000 };
const NO_SECURITY = { ksi: 0, keys: "", uplinkCount: 0, downlinkCount: 0 };

interface Refused extends UeIds {
  readonly association: Association;
  readonly atMs: number;
}

/** Turns away a UE that the MME never saw, under an MME UE id of the shield's own. */
export class Refusals {
  /** For each block, the number of the last message in which the MME used it. */
  private readonly lastUse = new Float64Array(BLOCKS);
  private uses = 0;
  private block = BLOCKS - 1;
  private issued = 0;
  private readonly byId = new Map<number, Refused>();
  private readonly inOrder = new Denque<Refused>();

  constructor(
    private readonly clock: Clock,
    private readonly wire: Pick<Wire, "downlinkNas">,
    private readonly s1: Sender<S1Bodies>,
  ) {}

  /** The shield keeps to the block that the MME has left alone the longest. */
  noteMmeId(mmeUeId: number): void {
    const block = Math.floor(mmeUeId / BLOCK_IDS);
    this.lastUse[block] = ++this.uses;
    if (block === this.block) this.block = this.lastUse.lastIndexOf(Math.min(...this.lastUse));
  }

  /** Whether an eNodeB's message is about a UE that the shield has turned away. */
  owns(association: Association, { enbUeId, mmeUeId }: Partial<UeIds>): boolean {
    this.expire();
    const refused = mmeUeId === undefined ? undefined : this.byId.get(mmeUeId);
    return refused?.association === association && (enbUeId ?? refused.enbUeId) === refused.enbUeId;
  }

  /** With no keys, the reject is not protected. */
  reject(request: HeldRequest, { backoffMs, scope, extensions }: Refusal): void {
    const { procedure, pti } = request;
    const timer = (octets: typeof gprsTimer2): number | undefined =>
      backoffMs === undefined ? undefined : octets.encode(backoffMs);
    const forApn = { pti, esmCause: EsmCause.insufficientResources, t3396: timer(gprsTimer3) };
    const body =
      procedure === "attach" && scope === "apn"
        ? { emmCause: EmmCause.esmFailure, pdnConnectivityReject: forApn, extensions }
        : { emmCause: EmmCause.congestion, t3346: timer(gprsTimer2), extensions };
    const other = procedure === "tau" ? "trackingAreaUpdateReject" : "serviceReject";
    const plain = this.wire.downlinkNas.encode(
      procedure === "attach" ? "attachReject" : other,
      body,
    );
    this.release(request, protect({ ...NO_SECURITY }, "downlink", SecurityHeader.plain, plain));
  }

  release({ association, enbUeId }: HeldRequest, nas?: Uint8Array): void {
    const mmeUeId = this.block * BLOCK_IDS + (this.issued++ % BLOCK_IDS);
    const refused = { association, enbUeId, mmeUeId, atMs: this.clock.nowMs };
    this.byId.set(mmeUeId, refused);
    this.inOrder.push(refused);
    this.expire();
    const { enb } = association;
    const cause = S1Cause.controlProcessingOverload;
    if (nas !== undefined) this.s1.send(enb, "downlinkNasTransport", { enbUeId, mmeUeId, nas });
    this.s1.send(enb, "ueContextReleaseCommand", { enbUeId, mmeUeId, cause });
  }

  private expire(): void {
    const { inOrder, clock } = this;
    for (let oldest = inOrder.peekFront(); oldest; oldest = inOrder.peekFront()) {
      if (inOrder.length <= REMEMBERED.most && clock.nowMs - oldest.atMs < REMEMBERED.ms) return;
      this.byId.delete(oldest.mmeUeId);
      inOrder.shift();
    }
  }
}
