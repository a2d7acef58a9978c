// The part of X2 (TS 36.423) that a handover needs.
import type { SchemeBodies } from "./common.js";
import type { HandoverContainer } from "./s1.js";

export interface X2Bodies extends SchemeBodies {
  x2HandoverRequest: {
    readonly sourceEnbUeId: number;
    readonly mmeUeId: number;
    readonly mmeName: string;
    readonly container: HandoverContainer;
  };
  x2HandoverRequestAcknowledge: { readonly sourceEnbUeId: number; readonly targetCell: number };
  x2UeContextRelease: { readonly sourceEnbUeId: number; readonly rnti: number };
}
