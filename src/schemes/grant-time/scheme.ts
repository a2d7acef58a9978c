import { isExempt, type Scheme } from "../api.js";
import { admission } from "./admission.js";
import { machines } from "./machines.js";
import { figures } from "./metrics.js";
import { faultOf, options, settingsOf, type Options } from "./options.js";

/** Tsai, "Reducing MME Overload for M2M Services in LTE Networks". */
export const grantTime: Scheme<Options> = {
  name: "grant-time",
  summary: "Machines connect at time points, in the places that phones leave (Tsai)",
  options,
  figures,
  controls: () => ["backoff"],
  ownFields: "time windows in NAS requests and rejects",
  canHoldBack: (request, { intervals }) =>
    !isExempt(request) &&
    (request.priority === "low" || Object.values(intervals).some(({ forbidden }) => forbidden)),
  refuse: (chosen, network) => faultOf(settingsOf(chosen, network), network),
  mme: (mme, chosen) => admission(mme, settingsOf(chosen, mme.network)),
  swarm: (swarm, chosen) => machines(swarm, settingsOf(chosen, swarm.network)),
};
