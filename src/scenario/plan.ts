import type { ConfiguredScheme } from "../nodes/hooks/scheme.js";
import type { NodeSettings } from "../nodes/node-settings.js";
import type {
  MmeAddress,
  NetworkSettings,
  Procedure,
  TimeWindow,
  TrafficSource,
} from "../nodes/settings.js";

export interface Impairment {
  /** One way. */
  readonly delayMs: number;
  /** Added to the delay, uniform from 0 to this. Messages still arrive in order. */
  readonly jitterMs: number;
  /** From 0 to 1. */
  readonly loss: number;
}

/** A link works both ways. `from` dials `to`. */
export interface LinkPlan extends Impairment {
  readonly from: string;
  readonly to: string;
  /**
   * `shield` joins an eNodeB to a shield, whose own link is `s1`. To an MME, `service` joins the
   * app server or the control node, `s6a` the HSS and `s11` the gateway.
   */
  readonly kind: "radio" | "shield" | "s1" | "s10" | "x2" | "service" | "s6a" | "s11";
  readonly transport: "udp" | "sctp";
  /** Of an external MME. The link is then plain SCTP, with nothing of stormbed's beside it. */
  readonly address?: MmeAddress;
}

/** `forMs` is Infinity for a fault that lasts to the end. `links` are pairs of node names. */
export type Fault = { readonly atMs: number; readonly forMs: number } & (
  | { readonly kind: "restart" | "pause"; readonly node: string }
  | { readonly kind: "capacity"; readonly node: string; readonly capacityPerSecond: number }
  | { readonly kind: "cut"; readonly links: readonly (readonly [string, string])[] }
  | ({
      readonly kind: "impair";
      readonly links: readonly (readonly [string, string])[];
    } & Impairment)
);

export interface Threshold {
  /** As the user wrote it. */
  readonly rule: string;
  readonly path: readonly string[];
  readonly comparison: "<" | "<=" | ">" | ">=" | "==" | "!=";
  readonly value: number | boolean;
  /** Only this part of the run is judged. A group's requests count by their due time. */
  readonly window?: TimeWindow;
}

/** One entry of a group's `traffic`. */
export interface TrafficPlan extends TrafficSource {
  readonly shape: string;
  readonly procedures: readonly Procedure[];
  /** In place of the group's. */
  readonly apn?: string;
  /** The first window, which starts again each `everyMs`. */
  readonly startMs: number;
  readonly overMs: number;
  readonly everyMs: number | undefined;
  /** How many requests are expected to fall due before `timeMs`. */
  expectedBy(timeMs: number): number;
}

/** One variant of a scenario, with every default filled in: all that a runtime needs. */
export interface VariantPlan {
  readonly scenario: string;
  readonly variant: string;
  readonly seed: number;
  /** Infinity for a run that goes on until it is stopped. */
  readonly durationMs: number;
  readonly drainMs: number;
  /** Each node's instruments are read at every multiple of this. */
  readonly sampleIntervalMs: number;
  readonly network: NetworkSettings;
  readonly schemes: readonly ConfiguredScheme[];
  readonly traffic: readonly TrafficPlan[];
  readonly nodes: readonly NodeSettings[];
  readonly links: readonly LinkPlan[];
  /** In order of time. */
  readonly faults: readonly Fault[];
  readonly thresholds: readonly Threshold[];
  /** The subscriber lists that it reads. They hold keys, so every copy of one is private. */
  readonly keyFiles: readonly string[];
}
