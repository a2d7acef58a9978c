import type { EnbApi, EnbHooks, Timer } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { WINDOW_S_MAX } from "./options.js";

/** So many fit in a payload. More take turns. */
const RELEASES_ON_AIR_MAX = 40;
const ON_AIR_MS_MAX = 72 * 3_600_000;

interface Entry {
  readonly release: pb.BackoffRelease.$Properties;
  readonly sentMs: number;
  /** By then every device has had a paging occasion at which to hear of it. */
  readonly heardByMs: number;
  readonly untilMs: number;
}

/** The eNodeB's part: it broadcasts what its MMEs have released. */
export class Sib14 implements EnbHooks {
  /** One for each MME and kind of timer. One that has ended stays, to outrank late messages. */
  private readonly entries = new Map<string, Entry>();
  private onAir: Uint8Array = new Uint8Array();
  private next: Timer | undefined;

  constructor(private readonly enb: EnbApi) {}

  onMessage(_from: string, payload: Uint8Array): void {
    const { clock, network } = this.enb;
    const message = tryDecode(pb.CongestionRelease, payload);
    const release = message?.release;
    if (!message || !release || !this.isValid(message, release)) return;
    const key = `${release.mmeCode}/${release.apn}`;
    const known = this.entries.get(key);
    const { sentMs, forMs } = message;
    if (known !== undefined && sentMs < known.sentMs) return;
    const fresh = forMs > 0 ? clock.nowMs + network.paging.cycleMs + 1 : 0;
    const heardByMs = known?.release.issuedMs === release.issuedMs ? known.heardByMs : fresh;
    const untilMs = Math.max(heardByMs, clock.nowMs + Math.min(forMs, ON_AIR_MS_MAX));
    this.entries.set(key, { release, sentMs, heardByMs, untilMs });
    this.refresh();
  }

  private isValid({ sentMs, forMs }: pb.CongestionRelease, release: pb.BackoffRelease): boolean {
    const { mme, mmes } = this.enb.network;
    const inRange = release.apn <= mme.apns.length && release.windowS <= WINDOW_S_MAX;
    const isKnown = mmes.some(({ codes }) => codes.includes(release.mmeCode));
    return inRange && isKnown && Number.isFinite(sentMs + release.issuedMs) && forMs >= 0;
  }

  private readonly refresh = (): void => {
    const { clock, network } = this.enb;
    const live = [...this.entries.values()].filter(({ untilMs }) => untilMs > clock.nowMs);
    const pages = Math.max(1, Math.ceil(live.length / RELEASES_ON_AIR_MAX));
    const turnMs = 2 * network.paging.cycleMs;
    const turn = Math.floor(clock.nowMs / turnMs);
    const releases = live
      .filter((_, at) => at % pages === turn % pages)
      .map((each) => each.release);
    const payload = pb.BroadcastReleases.encode({ releases }).finish();
    if (Buffer.compare(payload, this.onAir) !== 0) {
      this.onAir = payload;
      this.enb.broadcast(releases.length > 0 ? payload : undefined);
    }
    this.next?.cancel();
    const nextTurnMs = pages > 1 ? (turn + 1) * turnMs : Infinity;
    const nextMs = live.reduce((soonest, { untilMs }) => Math.min(soonest, untilMs), nextTurnMs);
    if (nextMs < Infinity) this.next = clock.at(nextMs, this.refresh);
  };
}
