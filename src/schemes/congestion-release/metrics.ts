import type { Measurements, Metric } from "../api.js";

export const releaseMetrics = {
  releases: {
    name: "stormbed_congestion_release_releases_total",
    help: "Times that the MME released its back-off timers.",
  },
  window: {
    name: "stormbed_congestion_release_window_seconds",
    help: "The time over which each release spread its devices.",
  },
  shortened: {
    name: "stormbed_congestion_release_timers_shortened_total",
    help: "Back-off timers that a release cut short.",
  },
} as const satisfies Record<string, Metric>;

export const releaseFigures = {
  releases: (measured: Measurements): number => measured.total(releaseMetrics.releases),
  shortened: (measured: Measurements): number => measured.total(releaseMetrics.shortened),
  windowMaxMs(measured: Measurements): number | null {
    const windows = measured.distribution(releaseMetrics.window);
    return windows.count > 0 ? windows.max : null;
  },
};
