import type { Scheme } from "../api.js";
import { backoffFigures } from "../nas-backoff/metrics.js";
import { options as backoffOptions } from "../nas-backoff/options.js";
import { nasBackoff } from "../nas-backoff/scheme.js";
import { TARGET_UTILISATION } from "./headroom.js";
import { HeldDevices } from "./held-devices.js";
import { releaseFigures } from "./metrics.js";
import { options, type Options } from "./options.js";
import { Releaser } from "./releaser.js";
import { Sib14 } from "./sib14.js";

/** Where the scenario has no `nas-backoff`, this scheme runs that one's parts with these. */
const backoffDefaults = backoffOptions.parse({});

export const congestionRelease: Scheme<Options> = {
  name: "congestion-release",
  summary: "Kim and Kim: an MME that has recovered ends its back-off timers by broadcast",
  options,
  figures: { ...backoffFigures, ...releaseFigures },

  ownFields: "the sender and time in each NAS reject",
  // Beside `nas-backoff` it only releases, and that scheme speaks for both.
  canHoldBack: (request, _chosen, optionsOf) =>
    optionsOf(nasBackoff) !== undefined ||
    nasBackoff.canHoldBack?.(request, backoffDefaults, optionsOf) === true,

  refuse({ normalRate = 0, window }, { mme }) {
    if (window !== undefined && normalRate > 0) {
      return "normalRate only serves to work out the window; remove one of the two";
    }
    const mostPerSecond = TARGET_UTILISATION * mme.capacityPerSecond;
    if (normalRate < mostPerSecond) return undefined;
    return `normalRate leaves no room for a release; lower it below ${mostPerSecond}/s, or raise mme.capacity`;
  },

  mme(mme, chosen) {
    const backoff = mme.optionsOf(nasBackoff);
    const rejects = backoff ? undefined : nasBackoff.mme?.(mme, backoffDefaults);
    const { onReject, onServed, onEnbUp } = new Releaser(mme, chosen, backoff ?? backoffDefaults);
    return { ...rejects, onReject, onServed, onEnbUp };
  },

  enb: (enb) => new Sib14(enb),

  swarm(swarm) {
    const held = new HeldDevices(swarm);
    const isAlone = swarm.optionsOf(nasBackoff) === undefined;
    const tally = isAlone ? nasBackoff.swarm?.(swarm, backoffDefaults) : undefined;
    return {
      ...tally,
      chooseBackoff(reject, extension) {
        held.onReject(reject, extension);
        return tally?.chooseBackoff?.(reject, undefined);
      },
      // Adds nothing, but is where a part sees that a device answers a page.
      connectionExtension({ device, paged }) {
        if (paged) held.onPaged(device);
        return undefined;
      },
      onBroadcast: (cell, payload) => held.onBroadcast(cell, payload),
      onCellChange(device, cell) {
        held.onCellChange(device, cell);
        return undefined;
      },
    };
  },
};
