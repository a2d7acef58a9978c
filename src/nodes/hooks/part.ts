import type { Clock } from "../../kernel/clock.js";
import type { Instruments } from "../../kernel/instruments.js";
import type { Log } from "../../kernel/node.js";
import type { Random } from "../../kernel/random.js";
import type { NetworkSettings } from "../settings.js";

/** The most that a scheme may put in one message or extension field. */
export const PAYLOAD_BYTES_MAX = 1_000;

/** What every part of a scheme is handed. */
export interface PartApi {
  /** The name of the node that the part runs in. */
  readonly node: string;
  readonly network: NetworkSettings;
  readonly clock: Clock;
  /** The part's own stream: the same in every variant with the same seed. */
  readonly random: Random;
  /** Adds the label `scheme`. The report charts whatever is measured here. */
  readonly instruments: Instruments;
  readonly log: Log;
  /** To the scheme's part in a linked node, best effort. An extension to 3GPP. */
  send(node: string, payload: Uint8Array): void;
}

export interface PartHooks {
  /** A payload that throws a protobuf decoding error is counted as malformed. */
  onMessage?(from: string, payload: Uint8Array): void;
}
