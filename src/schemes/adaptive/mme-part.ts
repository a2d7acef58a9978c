import type { MmeApi, MmeHooks } from "../api.js";
import { groupPaging } from "../group-paging/scheme.js";
import { PagePacer } from "./page-pacer.js";
import { QueueGauge } from "./queue-gauge.js";
import { QueueWatch } from "./queue-watch.js";

export function mmePart(mme: MmeApi): MmeHooks {
  const gauge = new QueueGauge(mme.queue);
  const watch = new QueueWatch(mme, gauge);
  // Group paging has a pace of its own.
  const pages = mme.optionsOf(groupPaging) === undefined ? new PagePacer(mme, gauge) : undefined;
  return {
    admit(request) {
      pages?.onRequest(request);
      return watch.admit(request);
    },
    onQueueChange: () => watch.onQueueChange(),
    planPaging: (device) => pages?.holds(device) ?? false,
    onServed: (device) => pages?.forget(device),
    onContextRemoved: (device) => pages?.forget(device),
  };
}
