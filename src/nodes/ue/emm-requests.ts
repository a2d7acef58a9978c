import type { pb } from "../../protocol/codec.js";
import { MME_GROUP } from "../../protocol/identities.js";
import { AES_CAPABILITY, AttachType, UpdateType } from "../../protocol/nas-values.js";
import { timersMs } from "../../protocol/timers.js";
import type { SwarmCore } from "./core.js";
import { NO_GUTI, type Attempt, type Device } from "./device.js";
import type { NasPath } from "./nas-path.js";

const EPS_DETACH = 1;
const ATTACH_PTI = 1;

function gutiOf({ plmn }: SwarmCore, { mmeCode, mTmsi }: Device): pb.Guti.$Properties | null {
  return mTmsi === NO_GUTI ? null : { plmn, mmeGroup: MME_GROUP, mmeCode, mTmsi };
}

/** Sends the message that opens the attempt's procedure, and returns how long its timer runs. */
export function sendRequest(core: SwarmCore, path: NasPath, attempt: Attempt): number {
  const { ue, request, isLowPriority: lowPriority } = attempt;
  const { ksi } = ue;
  const extensions = core.parts.gather((hooks) => hooks.requestExtension?.(attempt));
  switch (attempt.procedure) {
    case "attach":
      path.open(attempt, "attachRequest", {
        attachType: attempt.priority === "emergency" ? AttachType.emergency : AttachType.eps,
        ksi,
        imsi: ue.mTmsi === NO_GUTI ? core.subscribers.imsiOf(ue.index) : "",
        oldGuti: gutiOf(core, ue),
        ueNetworkCapability: AES_CAPABILITY,
        pdnConnectivityRequest: { pti: ATTACH_PTI, apn: ue.group.settings.apn, lowPriority },
        lowPriority,
        extensions,
      });
      return timersMs.T3410;
    case "tau": {
      const periodic = ue.active.update !== "mobility" && ue.tac === ue.cell.settings.tac;
      const lingers = request !== undefined && ue.group.settings.holdMs > 0;
      attempt.wantsBearers = attempt.paged || lingers || (request?.procedure ?? "tau") !== "tau";
      path.open(attempt, "trackingAreaUpdateRequest", {
        updateType: periodic ? UpdateType.periodic : UpdateType.trackingArea,
        ksi,
        oldGuti: gutiOf(core, ue),
        lowPriority,
        active: attempt.wantsBearers,
        extensions,
      });
      return timersMs.T3430;
    }
    case "detach":
      attempt.wantsBearers = false;
      path.open(attempt, "detachRequest", { detachType: EPS_DETACH, guti: gutiOf(core, ue) });
      return timersMs.T3421;
    default:
      // The four-octet Service Request has no room for the low-priority indicator.
      if (!lowPriority && extensions.length === 0) path.openWithServiceRequest(attempt);
      else path.open(attempt, "extendedServiceRequest", { ksi, lowPriority, extensions });
      return timersMs.T3417;
  }
}
