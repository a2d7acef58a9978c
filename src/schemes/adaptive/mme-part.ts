import { hasShield, type MmeApi, type MmeHooks } from "../api.js";
import { groupPaging } from "../group-paging/scheme.js";
import { HeldBacklog } from "./held-backlog.js";
import { OverloadReporter } from "./overload-reporter.js";
import { PagePacer } from "./page-pacer.js";
import { ServiceTimer } from "./service-timer.js";
import { ShieldBacklog } from "./shield-backlog.js";

export function mmePart(mme: MmeApi): MmeHooks {
  const isShield = hasShield(mme.network);
  const timer = new ServiceTimer(mme.queue);
  const backlog = isShield ? new ShieldBacklog(mme, timer) : new HeldBacklog(mme, timer);
  const reporter = new OverloadReporter(mme, backlog, timer);
  // Group paging has a pace of its own, and a shield does not page.
  const isPaging = !isShield && mme.optionsOf(groupPaging) === undefined;
  const pages = isPaging ? new PagePacer(mme, backlog, timer) : undefined;
  return {
    admit(request) {
      pages?.onRequest(request);
      const admission = backlog.admit(request);
      if (admission?.action === "defer") reporter.update();
      return admission;
    },
    onQueueChange() {
      backlog.onQueueChange();
      reporter.update();
    },
    ...(pages && {
      planPaging: (device) => pages.holds(device),
      onServed: (device) => pages.forget(device),
      onContextRemoved: (device) => pages.forget(device),
    }),
  };
}
