import type { MmeApi, Timer } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { addressOf, siteOfIssuer } from "./address.js";
import type { Budget } from "./budget.js";
import { accessMsPerDevice } from "./capacity.js";
import type { Piece } from "./cover.js";
import type { Options } from "./options.js";
import type { Roster } from "./roster.js";

const SERIALS = 2 ** 32;
/** Longer than any chunk can take: a report that says more is not believed. */
const REPORT_MS_MAX = 86_400_000;

interface SentChunk {
  readonly size: number;
  /** The devices, by the cell in which they were last seen. */
  readonly cells: ReadonlyMap<number, readonly number[]>;
  forget?: Timer;
}

/** Sends chunks to the cells, and learns from their reports how long to wait for the answers. */
export class ChunkSender {
  nextSerial = 0;
  private readonly sent = new Map<number, SentChunk>();
  /** For each cell, when its chunks should be over. */
  private readonly busyUntilMs = new Map<number, number>();
  /** For each cell, R_C of its last chunk over that chunk's size in all cells. */
  private readonly measured = new Map<number, number>();
  private guessedMsPerDevice = 0;

  constructor(
    private readonly mme: MmeApi,
    private readonly chosen: Options,
    private readonly budget: Budget,
    private readonly issuer: number,
  ) {}

  /** r: the slowest cell decides. */
  get msPerDevice(): number {
    return this.measured.size > 0 ? Math.max(...this.measured.values()) : this.guessedMsPerDevice;
  }

  /** For when every burst is over, since the next may be in other cells. */
  forgetMeasurements(): void {
    this.measured.clear();
  }

  send(roster: Roster, identityIndex: number, piece: Piece): void {
    const { mme, chosen } = this;
    const { network, clock } = mme;
    const { cycleMs, occasionsMax, t3413Ms } = network.paging;
    const serial = this.nextSerial;
    this.nextSerial = (serial + 1) % SERIALS;
    const chunk: SentChunk = { size: piece.members.length, cells: byCell(roster, piece) };
    this.sent.set(serial, chunk);
    const { fromMs, forMs } = this.budget.bookChunk(identityIndex, chunk.size);
    const page = {
      chunk: { issuer: this.issuer, serial },
      address: addressOf(roster.baseId, piece, chosen.addressing),
      bookedFromMs: fromMs,
      bookedForMs: forMs,
    };
    const moves = roster.group.moveEveryMs !== undefined;
    const sizeMin = moves ? Math.ceil(chunk.size / network.cells.length) : 0;
    this.guessedMsPerDevice = 0;
    for (const { id, enb } of network.cells) {
      const size = Math.max(sizeMin, chunk.cells.get(id)?.length ?? 0);
      if (size === 0) continue;
      mme.pageGroup(identityIndex, pb.GroupPage.encode({ ...page, size }).finish(), enb);
      const lastsMs = chosen.caution * size * accessMsPerDevice(network, id);
      this.guessedMsPerDevice = Math.max(this.guessedMsPerDevice, lastsMs / chunk.size);
      // A guess, which stands only if the cell's report is lost.
      const onAirMs = clock.nowMs + occasionsMax * cycleMs;
      const startMs = Math.max(onAirMs, fromMs, this.busyUntilMs.get(id) ?? 0);
      this.expect(serial, id, startMs + Math.max(lastsMs, forMs) + t3413Ms - clock.nowMs);
    }
  }

  onMessage(payload: Uint8Array): void {
    const { network, clock, node } = this.mme;
    const report = tryDecode(pb.GroupChunkReport, payload);
    if (!report?.chunk || !(report.timeMs >= 0 && report.timeMs <= REPORT_MS_MAX)) return;
    const { cell, event, timeMs } = report;
    const { issuer, serial } = report.chunk;
    if (issuer !== this.issuer) {
      // In a site tree, an eNodeB can reach only its own site.
      const site = siteOfIssuer(network, issuer);
      if (site !== undefined && site.name !== node) this.mme.send(site.name, payload);
      return;
    }
    const chunk = this.sent.get(serial);
    if (!chunk?.cells.has(cell)) return;
    if (event === pb.GroupChunkEvent.GROUP_CHUNK_SENT) {
      this.busyUntilMs.set(cell, clock.nowMs + timeMs);
      this.expect(serial, cell, timeMs + network.paging.t3413Ms);
    } else if (event === pb.GroupChunkEvent.GROUP_CHUNK_DROPPED) this.expect(serial, cell, 0);
    else this.measured.set(cell, timeMs / chunk.size);
  }

  private expect(serial: number, cell: number, withinMs: number): void {
    const { mme, sent } = this;
    const chunk = sent.get(serial);
    if (chunk === undefined) return;
    for (const device of chunk.cells.get(cell) ?? []) mme.awaitAnswer(device, withinMs);
    if (chunk.forget !== undefined && chunk.forget.dueMs >= mme.clock.nowMs + withinMs) return;
    chunk.forget?.cancel();
    chunk.forget = mme.clock.after(withinMs, () => sent.delete(serial));
  }
}

function byCell(roster: Roster, { members }: Piece): Map<number, number[]> {
  const cells = new Map<number, number[]>();
  for (const member of members) {
    const device = roster.deviceOf(member);
    const devices = cells.get(roster.cellOf(device));
    if (devices === undefined) cells.set(roster.cellOf(device), [device]);
    else devices.push(device);
  }
  return cells;
}
