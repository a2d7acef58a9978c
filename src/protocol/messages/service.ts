// Between an MME and the app server or the control node. Device triggering follows TS 23.682, with
// the interworking function folded into the MME.
import type { SchemeBodies } from "./common.js";

export const TriggerOutcome = { delivered: 0, unknownDevice: 1, unreachable: 2 } as const;

export interface DeviceTriggerRequest {
  readonly reference: number;
  readonly imsi: string;
  /** Extension: no further trigger of this burst follows. */
  readonly lastOfBatch?: boolean;
}

export interface ServiceBodies extends SchemeBodies {
  deviceTriggerRequest: DeviceTriggerRequest;
  deviceTriggerReport: { readonly reference: number; readonly outcome: number };
}
