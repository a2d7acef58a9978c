import type { Timer } from "../../kernel/clock.js";
import type { AccessCause } from "../../protocol/access.js";
import type { Bearers } from "../../protocol/bearers.js";
import { NO_KEY } from "../../protocol/nas-values.js";
import type { PackedKeys } from "../../protocol/security/keys.js";
import type { SecurityContext } from "../../protocol/security/nas-security.js";
import type { DeviceAccess, DeviceRequest } from "../hooks/swarm.js";
import type { Priority, UeProcedure } from "../settings.js";
import type { Cell } from "./cell.js";
import { DEREGISTERED, isRegistered, type EmmState } from "./emm-state.js";
import type { Group } from "./group.js";
import type { Terms } from "./terms.js";
import type { Ending } from "../common/diagnosis.js";
import type { Step } from "../common/procedure-steps.js";
import type { Course } from "./procedure-meter.js";

/** What a device keeps for good. All else is in its `Activity`, so that an idle one is small. */
export class Device implements SecurityContext {
  /** Only `Population.enter` changes it. */
  emm: EmmState = DEREGISTERED;
  mmeCode = 0;
  /** Undefined while it has no GUTI. */
  mTmsi: number | undefined = undefined;
  ksi = NO_KEY;
  keys: PackedKeys = "";
  uplinkCount = 0;
  downlinkCount = 0;
  /** The highest that the USIM has accepted; undefined while it is the provisioned one. */
  sqn: number | undefined = undefined;
  bearers: Bearers;
  t3412: Timer | undefined = undefined;
  activity: Activity | undefined = undefined;

  constructor(
    readonly index: number,
    readonly group: Group,
    public cell: Cell,
    public terms: Terms,
  ) {
    this.bearers = group.firstPdn;
  }

  get registered(): boolean {
    return isRegistered(this.emm);
  }

  get isInRegisteredArea(): boolean {
    return this.terms.tacs.includes(this.cell.settings.tac);
  }

  /** Its activity, begun if there is none. */
  get active(): Activity {
    return (this.activity ??= new Activity());
  }
}

export interface TrafficRequest extends DeviceRequest {
  readonly apn: string;
  deadline: Timer | undefined;
  ended: boolean;
  /** Only for a request that is not of the scenario's traffic. */
  readonly errand?: Errand;
}

/** What became of a request outside the scenario's traffic. */
export interface Errand {
  readonly steps: { readonly step: Step; readonly tookMs: number }[];
  /** Undefined if the request never reached the MME. */
  ending: Ending | undefined;
  /** The request has ended, though its connection may not have. */
  onOutcome(): void;
}

export interface Backoff {
  untilMs: number;
  /** A device with dual priority may override a timer that a low-priority request earned. */
  readonly forLowPriority: boolean;
}

/** What a device has to do, and what holds it back. */
export class Activity {
  request: TrafficRequest | undefined = undefined;
  /** A less urgent request, to be taken up when `request` has ended. */
  suspended: TrafficRequest | undefined = undefined;
  paged = false;
  /** The cell that it has walked to during a procedure. */
  movingTo: Cell | undefined = undefined;

  attempt: Attempt | undefined = undefined;
  isStopping = false;
  waiting: { readonly on: "backoff" | "barring" | "retry"; readonly timer?: Timer } | undefined =
    undefined;

  /** Runs from a device's first try until an accept or a reject, if its group has `rebootAfter`. */
  watchdog: Timer | undefined = undefined;

  /** The attempt counter. */
  failures = 0;
  serviceTimeouts = 0;
  /** T3411, T3402, T3325 or, as `backoff`, a scheme's own wait. */
  retry: { procedure: UeProcedure; atMs: number; as: "retry" | "backoff" } | undefined = undefined;
  t302UntilMs = 0;
  /** T305 and T303. */
  signallingBarredUntilMs = 0;
  dataBarredUntilMs = 0;
  t3346: Backoff | undefined = undefined;
  t3396: Map<string, Backoff> | undefined = undefined;
}

/**
 * The first three are random access. `signalling` runs a NAS procedure, `settling` and
 * `holding` follow its success, and `ending` waits for the release.
 */
export type AttemptState =
  | "queued"
  | "contending"
  | "backing-off"
  | "connecting"
  | "signalling"
  | "settling"
  | "holding"
  | "ending"
  | "closed";

export type Plan = Pick<Attempt, "procedure" | "priority" | "paged" | "request">;

/** One try to reach the MME, from the first preamble to the release of its connection. */
export class Attempt implements DeviceAccess {
  readonly procedure: UeProcedure;
  readonly priority: Priority;
  readonly paged: boolean;
  readonly request: TrafficRequest | undefined;
  state: AttemptState = "queued";
  /** Of whichever step it is in. */
  timer: Timer | undefined = undefined;
  transmissions = 0;
  /** Its place in the list of those that wait for a slot. */
  position = 0;
  /** When it joined that list. */
  queuedAtMs = 0;
  /** Whether NAS security runs on the connection. */
  secured = false;
  /** Whether its first procedure has succeeded. */
  accepted = false;
  /** Whether it asked for radio bearers, and so must end the connection itself. */
  wantsBearers = true;
  handover: Timer | undefined = undefined;
  challenge: Challenge | undefined = undefined;
  /** The procedure transaction that is open, or 0. */
  pti = 0;
  /** The place of its MME in the network's list. Only an external pool's is told. */
  mme = 0;
  /** Of the NAS procedure that is under way. */
  course: Course | undefined = undefined;

  constructor(
    readonly ue: Device,
    readonly rnti: number,
    plan: Plan,
  ) {
    this.procedure = plan.procedure;
    this.priority = plan.priority;
    this.paged = plan.paged;
    this.request = plan.request;
  }

  get device(): number {
    return this.ue.index;
  }

  get cell(): number {
    return this.ue.cell.settings.id;
  }

  get isLowPriority(): boolean {
    return this.priority === "low" && !this.paged;
  }

  get inRandomAccess(): boolean {
    return this.state === "queued" || this.state === "contending" || this.state === "backing-off";
  }

  /** TS 24.301 annex D. */
  get cause(): AccessCause {
    if (this.paged) return "mt-access";
    if (this.priority === "emergency") return "emergency";
    if (this.priority === "high") return "high-priority";
    if (this.priority === "low" && this.procedure !== "detach") return "delay-tolerant";
    return this.procedure === "service-request" ? "mo-data" : "mo-signalling";
  }
}

/** The last authentication challenge on a connection. */
export interface Challenge {
  readonly rand: Uint8Array;
  /** Challenges in a row that the USIM has refused. */
  readonly failures: number;
  readonly res?: Uint8Array;
  /** What a Security Mode Command would put in use. */
  partial?: { readonly ksi: number; readonly kasme: Uint8Array };
}
