import type { NodeClock } from "./clock.js";
import type { Instruments } from "./instruments.js";
import type { Random } from "./random.js";

/** No message is longer, so that any one fits a datagram. */
export const MESSAGE_BYTES_MAX = 1_300;

export interface Links {
  /**
   * Best effort: without a working link to `peer` the message is dropped. The link takes the
   * bytes over, and never calls back into the node before this returns.
   */
  send(peer: string, message: Uint8Array): void;
  /** Live only: opens a further association to an external MME, which is to be called `peer`. */
  dialMme?(peer: string, mme: string): void;
  /** Ends a plain SCTP association, with no further event. */
  hangUp?(peer: string): void;
}

export type LogFields = Readonly<Record<string, string | number | boolean>>;

export interface Log {
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
}

/** One arrow in the message ladder of a traced device. `from` and `to` are "ue" or a node. */
export interface TraceEvent {
  readonly atMs: number;
  readonly from: string;
  readonly to: string;
  readonly message: string;
  /** The NAS message inside, where the node that saw it can read it. */
  readonly nas?: string;
}

/** All that a node knows of the world. */
export interface NodeEnv {
  readonly clock: NodeClock;
  /** Seeded by the scenario's seed, the node's name and how often the node has restarted. */
  readonly random: Random;
  readonly links: Links;
  readonly instruments: Instruments;
  readonly log: Log;
  trace(event: TraceEvent): void;
}

/** What keeps a node from being ready. */
export interface Obstacle {
  /** The likely cause and its fix. */
  readonly message: string;
  /** For how long it may yet pass by itself; 0 if it never will. */
  readonly patienceMs: number;
}

/** What an external MME needs before and after a run. It is in no figure. */
export type Chore = "warm-up" | "detach";

export interface ChoreProgress {
  /** Devices. */
  readonly done: number;
  readonly total: number;
  readonly isOver: boolean;
  readonly failure?: string;
}

/**
 * A node as its runtime sees it. The runtime advances the node's clock before every call.
 * Until `start` the clock's origin is arbitrary, and the runtime may rebase it.
 */
export interface Node {
  /** Never throws on bad bytes. The node may keep `message`, so it must not be reused. */
  receive(peer: string, message: Uint8Array): void;
  /** A link works in both directions. Comes before any message from that peer. */
  peerUp(peer: string): void;
  /** A link has died. A peer that restarts is reported down, then up. */
  peerDown(peer: string): void;
  /** Whether load may begin: S1 is set up, the cells are heard. */
  isReady(): boolean;
  /**
   * Called once, when the clock has its final origin: at or just before 0, or later for a node
   * that is `rejoining` after a restart, which comes back empty.
   */
  start(options: { readonly rejoining: boolean }): void;
  /** Whether no request of this node is under way. The drain ends once all nodes say so. */
  isSettled(): boolean;
  /** A server's answer to a capacity fault. Infinity is unlimited. */
  setCapacity?(perSecond: number): void;
  obstacle?(): Obstacle | undefined;
  /** A swarm begins the chore at the first call. After `detach` it does nothing else. */
  chore?(chore: Chore): ChoreProgress;
}
