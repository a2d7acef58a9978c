import { AttachType, capabilityWith, Ciphering, UpdateType } from "../../protocol/nas-values.js";
import { timersMs } from "../../protocol/timers.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import { updateOwedIn } from "./emm-state.js";
import { gutiOf } from "./identities.js";
import type { NasPath } from "./nas-path.js";

const EPS_DETACH = 1;
const ATTACH_PTI = 1;

/** Sends the message that opens the attempt's procedure, and returns how long its timer runs. */
export function sendRequest(core: SwarmCore, path: NasPath, attempt: Attempt): number {
  const { ue, request, procedure, isLowPriority: lowPriority } = attempt;
  const { ksi, mTmsi } = ue;
  const { ciphering, withholdsApn } = core.network;
  const extensions = core.parts.gather((hooks) => hooks.requestExtension?.(attempt));
  if (procedure === "service-request") {
    // The four-octet Service Request has no room for the low-priority indicator.
    const hasMoreToSay = lowPriority || extensions.length > 0;
    if (hasMoreToSay && ue.terms.takesExtendedServiceRequest && mTmsi !== undefined) {
      path.open(attempt, "extendedServiceRequest", { ksi, mTmsi, lowPriority, extensions });
    } else path.openWithServiceRequest(attempt);
    return ue.group.timerMs("T3417");
  }
  const guti = gutiOf(ue);
  const imsi = guti === undefined ? core.subscribers.imsiOf(ue.index) : undefined;
  const ueNetworkCapability = capabilityWith(Ciphering[ciphering]);
  if (procedure === "detach") {
    attempt.wantsBearers = false;
    path.open(attempt, "detachRequest", { detachType: EPS_DETACH, ksi, guti, imsi });
    return timersMs.T3421;
  }
  if (procedure === "tau" && guti !== undefined) {
    const periodic = updateOwedIn(ue.emm) !== "mobility" && ue.isInRegisteredArea;
    const lingers = request !== undefined && !request.errand && ue.group.settings.holdMs > 0;
    attempt.wantsBearers = attempt.paged || lingers || (request?.procedure ?? "tau") !== "tau";
    path.open(attempt, "trackingAreaUpdateRequest", {
      updateType: periodic ? UpdateType.periodic : UpdateType.trackingArea,
      ksi,
      oldGuti: guti,
      active: attempt.wantsBearers,
      ueNetworkCapability: periodic ? undefined : ueNetworkCapability,
      lowPriority,
      extensions,
    });
    return timersMs.T3430;
  }
  const apn = withholdsApn ? undefined : ue.group.settings.apn;
  const emergency = attempt.priority === "emergency";
  path.open(attempt, "attachRequest", {
    attachType: emergency ? AttachType.emergency : AttachType.eps,
    ksi,
    imsi,
    oldGuti: guti,
    ueNetworkCapability,
    pdnConnectivityRequest: { pti: ATTACH_PTI, apn, emergency, withholdsApn, lowPriority },
    lowPriority,
    knowsExtendedT3412: true,
    extensions,
  });
  return ue.group.timerMs("T3410");
}
