const FORCED = [{ at: "3s", for: "15s" }];

/**
 * Options that reach more of each scheme with a few devices, drawn beside `{}`. None holds devices
 * back for ever. A built-in scheme that is not listed runs with its defaults.
 */
export const SCHEME_OPTIONS: Record<string, object[]> = {
  "overload-start": [
    { start: 2, stop: 0, action: "reject-rrc-cr-signalling" },
    { start: 1, stop: 0, reductionPercent: 50, waitMax: "30s" },
  ],
  "delay-shedding": [{ rejectAfter: "50ms", dropAfter: "500ms", backoff: "10s" }],
  acb: [{ backlog: "exact" }],
  aimd: [{ backlog: "exact" }, { threshold: 1, feedbackErrors: 0.1 }],
  "group-paging": [
    { chunk: 2, addressing: "prefix" },
    { chunk: "all", ids: "learnt" },
    { chunkMin: 2, exactFailures: true },
  ],
  "nas-backoff": [
    { forced: FORCED, reject: "normal", t3346: { min: "4s", max: "1min" }, t3396: "30s" },
    { forced: [{ at: "1s", for: "20s", apns: ["ims"] }], reject: "normal" },
    { forced: FORCED, overloadStart: { extendedWait: "20s" }, eab: { rotateEvery: "2s" } },
    { queueWait: "50ms", acb: { signalling: { factor: 0.5 }, when: "congested" } },
  ],
  "congestion-release": [{ window: "0s" }, { window: "5s", quiet: "500ms" }],
  "grant-time": [
    { limit: 1, step: "500ms" },
    { limit: 2, order: "deadline" },
  ],
  admme: [
    { policy: "round-robin" },
    { policy: "two-choices", period: "5s" },
    { policy: "central" },
    { threshold: "feedback", period: "2s" },
  ],
};

/** Barring that stands is broadcast again and again, so these keep timers for each cell. */
export const ALWAYS_BARRING = ["aimd-core"];
