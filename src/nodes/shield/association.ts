import type { Timer } from "../../kernel/clock.js";
import type { Flow } from "./flows.js";
import type { HeldRequest } from "./request.js";

/** One eNodeB's S1, and the association to the MME that goes with it. */
export class Association {
  /** What has come before the MME's side was up. Undefined from then on. */
  early: Uint8Array[] | undefined = [];
  earlyGuard: Timer | undefined = undefined;
  /** These two are by the eNodeB's UE id. */
  readonly held = new Map<number, HeldRequest>();
  readonly flows = new Map<number, Flow>();
  /** The MME's own Overload Start, while it is in force. */
  mmeOverload: Uint8Array | undefined = undefined;

  constructor(readonly enb: string) {}
}

/** The two sides of a shield. Each association goes by the name of its eNodeB. */
export interface ShieldLinks {
  toEnb(enb: string, pdu: Uint8Array): void;
  toMme(enb: string, pdu: Uint8Array): void;
  /** Opens an association to the MME. */
  dial(enb: string): void;
  /** Ends both sides, with no further event from either. */
  hangUp(enb: string): void;
}
