import type { Measurements, Metric } from "../api.js";

export const backoffMetrics = {
  /** Has `timer`: t3346 or t3396. */
  timers: {
    name: "stormbed_nas_backoff_timers_total",
    help: "Back-off timers that the MME issued.",
  },
  held: {
    name: "stormbed_nas_backoff_devices_held_total",
    help: "Devices that got their first back-off in a NAS reject.",
  },
  heldAgain: {
    name: "stormbed_nas_backoff_devices_held_again_total",
    help: "Devices that got a second back-off.",
  },
  delay: {
    name: "stormbed_nas_backoff_delay_seconds",
    help: "Time to success of the request for which a device got its first back-off.",
  },
} as const satisfies Record<string, Metric>;

export const backoffFigures = {
  held: (measured: Measurements): number => measured.total(backoffMetrics.held),
  heldAgainRate(measured: Measurements): number | null {
    const held = measured.total(backoffMetrics.held);
    return held > 0 ? measured.total(backoffMetrics.heldAgain) / held : null;
  },
  delayMeanMs(measured: Measurements): number | null {
    const delays = measured.distribution(backoffMetrics.delay);
    return delays.count > 0 ? delays.mean : null;
  },
};
