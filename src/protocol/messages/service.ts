// Between an MME and the app server, the control node, the HSS or the gateway. Device triggering
// follows TS 23.682, with the interworking function folded into the MME.
import type { SchemeBodies } from "./common.js";

export const TriggerOutcome = { delivered: 0, unknownDevice: 1, unreachable: 2 } as const;

export interface DeviceTriggerRequest {
  readonly reference: number;
  readonly imsi: string;
  /** Extension: no further trigger of this burst follows. */
  readonly lastOfBatch?: boolean;
}

export interface AuthenticationVector {
  readonly rand: Uint8Array;
  readonly autn: Uint8Array;
  readonly xres: Uint8Array;
  readonly kasme: Uint8Array;
  readonly sqn: number;
  /** A USIM that accepts the subscriber's very first challenge has never attached anywhere. */
  readonly isFirst: boolean;
}

/** A challenge that a USIM has refused for its sequence number, and the USIM's answer. */
export interface Resynchronisation {
  readonly rand: Uint8Array;
  readonly auts: Uint8Array;
}

export interface ServiceBodies extends SchemeBodies {
  deviceTriggerRequest: DeviceTriggerRequest;
  deviceTriggerReport: { readonly reference: number; readonly outcome: number };
  authenticationInformationRequest: {
    readonly sequence: number;
    readonly imsi: string;
    readonly resynchronisation?: Resynchronisation;
  };
  /** It has no vector for a subscriber that the HSS does not know. */
  authenticationInformationAnswer: {
    readonly sequence: number;
    readonly vector?: AuthenticationVector;
  };
  createSessionRequest: { readonly sequence: number; readonly imsi: string; readonly apn: string };
  createSessionResponse: { readonly sequence: number };
}
