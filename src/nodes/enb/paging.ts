import type { Counter } from "../../kernel/instruments.js";
import { nextPagingOccasionMs, pagingOccasionOf } from "../../protocol/identities.js";
import type { PagingRecord } from "../../protocol/messages/radio.js";
import type { Paging as PagingMessage } from "../../protocol/messages/s1.js";
import { extensionOf } from "../common/scheme-parts.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";

const WAITING_MAX = 200_000;
const RECORDS_PER_MESSAGE_MAX = 16;

interface WaitingRecord {
  readonly mme: string;
  readonly message: PagingMessage;
  occasionsMissed: number;
}

/** Each paging occasion sends its oldest records. The rest wait a cycle, a few times at most. */
export class Paging {
  private readonly occasions = new Map<number, WaitingRecord[]>();
  private waiting = 0;
  private readonly sent: Counter;
  private readonly dropped: Counter;
  private readonly overfull: Counter;

  constructor(private readonly core: EnbCore) {
    const { env, labels } = core;
    this.sent = env.instruments.counter(cellMetrics.pagesSent, labels);
    this.dropped = env.instruments.counter(cellMetrics.pagesDropped, labels);
    this.overfull = env.instruments.counter(cellMetrics.occasionsOverfull, labels);
    env.instruments.gauge(cellMetrics.pagesWaiting, () => this.waiting, labels);
  }

  onPaging(mme: string, message: PagingMessage): void {
    const { radio, paging } = this.core.network;
    const { plmn, tac } = this.core.location;
    const { tais = [] } = message;
    if (tais.length > 0 && !tais.some((tai) => tai.tac === tac && tai.plmn === plmn)) return;
    const page = { mme, message, occasionsMissed: 0 };
    if (radio.model === "ideal") return this.transmit([page]);
    if (this.waiting >= WAITING_MAX) return this.drop(page);
    this.waiting++;
    const occasion = pagingOccasionOf(message.ueIdentityIndex, paging.cycleMs);
    const queue = this.occasions.get(occasion);
    if (queue !== undefined) queue.push(page);
    else this.schedule(occasion, [page]);
  }

  private schedule(occasion: number, queue: WaitingRecord[]): void {
    const { clock } = this.core.env;
    this.occasions.set(occasion, queue);
    const dueMs = nextPagingOccasionMs(occasion, this.core.network.paging.cycleMs, clock.nowMs);
    clock.at(dueMs, this.onOccasion, occasion);
  }

  private readonly onOccasion = (occasion: number): void => {
    const { recordsPerOccasion, occasionsMax } = this.core.network.paging;
    const queue = this.occasions.get(occasion) ?? [];
    this.occasions.delete(occasion);
    this.waiting -= queue.length;
    this.transmit(queue.splice(0, recordsPerOccasion));
    if (queue.length > 0) this.overfull.add();
    const left: WaitingRecord[] = [];
    for (const page of queue) {
      if (++page.occasionsMissed < occasionsMax) left.push(page);
      else this.drop(page);
    }
    this.waiting += left.length;
    if (left.length > 0) this.schedule(occasion, left);
  };

  private transmit(pages: readonly WaitingRecord[]): void {
    const { radio, cell, parts } = this.core;
    this.sent.add(pages.length);
    const records: PagingRecord[] = [];
    for (const { mme, message } of pages) {
      const { sTmsi, imsi, extensions = [] } = message;
      if ((sTmsi ?? imsi) !== undefined) records.push({ sTmsi, imsi });
      for (const { scheme, payload } of extensions) {
        const onAir = parts.hooksOf(scheme)?.onPageSent?.(payload, mme) ?? payload;
        const record = { extensions: [extensionOf(scheme, onAir)] };
        radio.send(cell.swarm, "rrcPaging", { records: [record] });
      }
    }
    while (records.length > 0) {
      radio.send(cell.swarm, "rrcPaging", {
        records: records.splice(0, RECORDS_PER_MESSAGE_MAX),
      });
    }
  }

  private drop({ mme, message }: WaitingRecord): void {
    this.dropped.add();
    for (const { scheme, payload } of message.extensions ?? []) {
      this.core.parts.hooksOf(scheme)?.onPageDropped?.(payload, mme);
    }
  }
}
