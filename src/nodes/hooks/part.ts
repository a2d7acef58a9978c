import type { Clock } from "../../kernel/clock.js";
import type { Instruments } from "../../kernel/instruments.js";
import type { Log } from "../../kernel/node.js";
import type { Random } from "../../kernel/random.js";
import type { GroupSettings, NetworkSettings } from "../settings.js";
import type { Scheme } from "./scheme.js";

/** The most that a scheme may put in one message or extension field. */
export const PAYLOAD_BYTES_MAX = 1_000;

/** Devices are numbered from 0, group after group, and every node uses the same numbers. */
export interface Devices {
  readonly count: number;
  groupOf(device: number): GroupSettings;
  /** The number of the group's first device. */
  firstIndexOf(group: GroupSettings): number;
  imsiOf(device: number): string;
}

/** What every part of a scheme is handed. */
export interface PartApi {
  /** The name of the node that the part runs in. */
  readonly node: string;
  readonly network: NetworkSettings;
  readonly devices: Devices;
  readonly clock: Clock;
  /** The part's own stream: the same in every variant with the same seed. */
  readonly random: Random;
  /** Adds the label `scheme`. The report charts whatever is measured here. */
  readonly instruments: Instruments;
  readonly log: Log;
  /** To the scheme's part in a linked node, best effort. An extension to 3GPP. */
  send(node: string, payload: Uint8Array): void;
  /** The options that the scenario gives another scheme; undefined if it does not use it. */
  optionsOf<Options>(scheme: Scheme<Options>): Options | undefined;
}

export interface PartHooks {
  /** What the scheme's part in another node has sent. */
  onMessage?(from: string, payload: Uint8Array): void;
}
