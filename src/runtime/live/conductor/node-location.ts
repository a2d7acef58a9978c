import type { Address } from "../../../scenario/address.js";

/** Where a node runs, as far as the conductor needs to know. */
export interface NodeLocation {
  /** Of its HTTP server; nothing while it has no process. */
  readonly address: Address | undefined;
  /** Where its peers find its link port. */
  readonly linkHost: string;
  /** The node is about to die by a restart fault. */
  expectDeath?(): void;
}
