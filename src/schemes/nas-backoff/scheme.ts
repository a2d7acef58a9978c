import { type Control, hasShield, isExempt, overloadRejects, type Scheme } from "../api.js";
import { Alarm, barsWhenCongested } from "./alarm.js";
import { CellControls } from "./cell.js";
import { backoffFigures } from "./metrics.js";
import { options, type Options } from "./options.js";
import { rejectWhileCongested } from "./rejects.js";
import { tallyHeldDevices } from "./tally.js";

export const nasBackoff: Scheme<Options> = {
  name: "nas-backoff",
  summary: "3GPP back-off (T3346, T3396), with extended wait time, EAB and ACB as options",
  options,
  figures: backoffFigures,

  controls({ overloadStart, acb, eab }) {
    const controls: Control[] = [];
    if (overloadStart) controls.push("overload-start");
    if (acb) controls.push("access-barring");
    if (eab) controls.push("extended-barring");
    return controls;
  },

  canHoldBack(request, { reject, overloadStart, eab, acb }) {
    const { priority, cause } = request;
    const rejects = reject === "normal" || (reject === "low" && priority === "low");
    if (rejects && !isExempt(request)) return true;
    if (overloadStart && overloadRejects(overloadStart.action, cause)) return true;
    if (cause === "mt-access") return false;
    if (cause === "emergency") return acb?.emergency === true;
    const bars = [acb?.signalling, acb?.data].some(
      (barring) => barring && (priority !== "high" || barring.highPriority),
    );
    return bars || (eab !== undefined && priority === "low");
  },

  refuse({ apns = [], forced, reject }, network) {
    const { mme } = network;
    if (hasShield(network) && reject !== "none") {
      return "a device obeys a back-off timer only in a protected reject, and a shield has no keys; set reject: none, or run it with no shield";
    }
    const named = [...apns, ...forced.flatMap((time) => time.apns ?? [])];
    const unknown = named.find((apn) => !mme.apns.includes(apn));
    if (unknown === undefined) return undefined;
    return `the MME has no APN "${unknown}"; name one of ${mme.apns.join(", ")}, or add it to mme.apns`;
  },

  mme(mme, chosen) {
    const rejects = rejectWhileCongested(mme, chosen);
    if (!chosen.overloadStart && !barsWhenCongested(chosen)) return rejects;
    return { ...rejects, onQueueChange: new Alarm(mme, chosen).onQueueChange };
  },
  enb: (enb, chosen) => new CellControls(enb, chosen),
  swarm: tallyHeldDevices,
};
