import type { Remote } from "../udp.js";
import {
  type ConnectionEvents,
  type RouteName,
  type SctpConnection,
  type SctpOptions,
} from "./connection.js";
import { failureOf, type FailureReason, SctpFailure } from "./failure.js";
import type { SendResult } from "./protocol/limits.js";
import { loadRoute } from "./routes/load-route.js";
import { type Endpoint, kernelHasSctp, resolve } from "./routes/route.js";
import { SCTP_ROUTES } from "../../../nodes/settings.js";

/** How long one route waits for an answer. */
const ANSWER_MS_MAX = 3_000;
/** The wait between dials doubles from the first to the second, less up to half as jitter. */
const REDIAL_MS_MIN = 100;
const REDIAL_MS_MAX = 2_000;

/** `passedOver` says why each other route that `auto` tried was not taken, or failed too. */
export type DialStatus =
  | { readonly type: "connecting" }
  | {
      readonly type: "up";
      readonly route: RouteName;
      readonly peer: Remote;
      readonly streams: number;
      readonly passedOver: readonly SctpFailure[];
    }
  | {
      readonly type: "retrying";
      readonly inMs: number;
      readonly failure: SctpFailure;
      readonly passedOver: readonly SctpFailure[];
    }
  /** The route cannot be used from this process, and no further dial is made. */
  | { readonly type: "failed"; readonly failure: SctpFailure }
  | { readonly type: "closed" };

export interface DialEvents {
  /** Each "up" is a new association. What the last one had not delivered is lost. */
  onStatus(status: DialStatus): void;
  /** The bytes are never reused. */
  onMessage(message: Uint8Array, stream: number): void;
}

/** Of several routes' failures, those that say most about the peer. Then the first route's. */
const MOST_TELLING: readonly FailureReason[] = ["refused", "unreachable"];

function mostTelling(failures: readonly SctpFailure[]): SctpFailure {
  const ofPeer = failures.filter(
    ({ isLasting, reason }) => !isLasting && reason !== "kernel-aborts-raw",
  );
  const telling = ofPeer.find(({ reason }) => MOST_TELLING.includes(reason));
  return telling ?? ofPeer[0] ?? (failures.at(-1) as SctpFailure);
}

/**
 * Keeps one association to a peer, from its construction until `close`. With `auto`, each dial
 * goes through the routes until the peer answers on one, and all later dials keep to that one.
 */
export class SctpDialer {
  status: DialStatus = { type: "connecting" };
  private routes: readonly RouteName[];
  private passedOver: readonly SctpFailure[] = [];
  private connection: SctpConnection | undefined;
  private attempt: AbortController | undefined;
  private timer: NodeJS.Timeout | undefined;
  private waitMs = REDIAL_MS_MIN;
  private closing: Promise<boolean> | undefined;

  constructor(
    private readonly options: SctpOptions,
    private readonly events: DialEvents,
  ) {
    this.routes = options.route === "auto" ? SCTP_ROUTES : [options.route];
    void this.dial();
  }

  /** As `SctpConnection`'s, and 0 while there is none. */
  get backlogBytes(): number {
    return this.connection?.backlogBytes ?? 0;
  }

  /** As `SctpConnection`'s. Nothing is kept for a later association. */
  send(message: Uint8Array, stream: number): SendResult {
    return this.connection?.send(message, stream) ?? "down";
  }

  /** As `SctpConnection`'s. A new association begins by reading. */
  setPaused(isPaused: boolean): void {
    this.connection?.setPaused(isPaused);
  }

  /** False if the backlog may not have been delivered. */
  close(): Promise<boolean> {
    clearTimeout(this.timer);
    this.attempt?.abort();
    return (this.closing ??= Promise.resolve(this.connection?.close() ?? true).then((isClean) => {
      this.report({ type: "closed" });
      return isClean;
    }));
  }

  private isClosing(): boolean {
    return this.closing !== undefined;
  }

  private async dial(): Promise<void> {
    let peer: Endpoint;
    try {
      peer = await resolve(this.options);
    } catch (error) {
      return this.retry(error as SctpFailure);
    }
    const failures: SctpFailure[] = [];
    for (const route of this.routes) {
      try {
        return await this.connect(route, peer, failures);
      } catch (error) {
        failures.push(failureOf(error, route, peer));
      }
      if (this.isClosing()) return;
    }
    const failure = mostTelling(failures);
    // A route that has worked may work again, so it is never given up.
    const hasWorked = this.routes !== SCTP_ROUTES && this.status.type !== "connecting";
    if (failure.isLasting && !hasWorked) return this.report({ type: "failed", failure });
    this.retry(
      failure,
      failures.filter((other) => other !== failure),
    );
  }

  private async connect(name: RouteName, peer: Endpoint, failures: SctpFailure[]): Promise<void> {
    if (name === "raw" && this.routes === SCTP_ROUTES && kernelHasSctp()) {
      throw new SctpFailure("kernel-aborts-raw", name, peer);
    }
    const route = await loadRoute(name, peer);
    if (this.isClosing()) return;
    const attempt = (this.attempt = new AbortController());
    const timer = setTimeout(() => attempt.abort(), ANSWER_MS_MAX);
    try {
      await route.connect(peer, (connection) => this.adopt(connection, failures), attempt.signal);
    } finally {
      clearTimeout(timer);
    }
  }

  private adopt(connection: SctpConnection, failures: readonly SctpFailure[]): ConnectionEvents {
    const { route, peer, streams } = connection;
    const upMs = performance.now();
    if (this.routes === SCTP_ROUTES) this.passedOver = failures;
    this.routes = [route];
    this.connection = connection;
    this.report({ type: "up", route, peer, streams, passedOver: this.passedOver });
    return {
      onMessage: (message, stream) => this.events.onMessage(message, stream),
      onDown: (failure) => {
        this.connection = undefined;
        // A peer that drops each association at once is dialled no faster than one that refuses.
        if (performance.now() - upMs > REDIAL_MS_MAX) this.waitMs = REDIAL_MS_MIN;
        if (failure !== undefined) this.retry(failure);
      },
    };
  }

  private retry(failure: SctpFailure, passedOver: readonly SctpFailure[] = []): void {
    if (this.isClosing()) return;
    const inMs = Math.round(this.waitMs * (1 - Math.random() / 2));
    this.waitMs = Math.min(2 * this.waitMs, REDIAL_MS_MAX);
    this.timer = setTimeout(() => void this.dial(), inMs);
    this.report({ type: "retrying", inMs, failure, passedOver });
  }

  private report(status: DialStatus): void {
    this.status = status;
    this.events.onStatus(status);
  }
}
