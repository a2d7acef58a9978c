import { hasShield, type MmeApi, type MmeHooks } from "../api.js";
import { groupPaging } from "../group-paging/scheme.js";
import { PagePacer } from "./page-pacer.js";
import { QueueGauge } from "./queue-gauge.js";
import { QueueWatch } from "./queue-watch.js";

export function mmePart(mme: MmeApi): MmeHooks {
  const gauge = new QueueGauge(mme.queue);
  const watch = new QueueWatch(mme, gauge);
  const onQueueChange = (): void => watch.onQueueChange();
  // Group paging has a pace of its own, and a shield does not page.
  if (mme.optionsOf(groupPaging) !== undefined || hasShield(mme.network)) {
    return { admit: (request) => watch.admit(request), onQueueChange };
  }
  const pages = new PagePacer(mme, gauge);
  return {
    admit(request) {
      pages.onRequest(request);
      return watch.admit(request);
    },
    onQueueChange,
    planPaging: (device) => pages.holds(device),
    onServed: (device) => pages.forget(device),
    onContextRemoved: (device) => pages.forget(device),
  };
}
