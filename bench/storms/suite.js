// Each storm is an ordinary scenario: phones and emergencies call throughout, and meters crowd in.

const EMERGENCY_SHARE = 0.02;

export function storm({ capacity = 400, cells = 4, meters, traffic, duration = 40, ...rest }) {
  const {
    network,
    mme,
    hss,
    gateway,
    faults,
    phoneShare = 0.1,
    phones = [{}],
    cutOff,
    group,
    startS = 1,
    kind = "burst",
  } = rest;
  // A call's three later messages are work too, where they are priced.
  const callsPerSecond = capacity / (1 + 3 * (mme?.costs?.followUp ?? 0));
  const callers = (share, count, windows, more) => ({
    count,
    traffic: windows.map((window) => ({
      do: "service-request",
      shape: "poisson",
      rate: `${callsPerSecond * share}/s`,
      ...window,
    })),
    ...more,
  });
  const isMarked = group?.priority === undefined;
  const isHard = Boolean(!isMarked || group?.ignores || mme?.costs || hss || gateway);
  return {
    kind,
    startS,
    isHard,
    /** Calls of unmarked meters cannot be told from those of phones. */
    canSpareCalls: isMarked || traffic.every((entry) => entry.do === "attach"),
    scenario: {
      duration: `${duration}s`,
      drain: "6s",
      sampleEvery: "100ms",
      network: { cells, ...network },
      mme: { capacity: `${capacity}/s`, ...mme },
      hss,
      gateway,
      devices: {
        phones: callers(phoneShare, 2 * capacity, phones),
        emergencies: callers(EMERGENCY_SHARE, capacity, phones, { priority: "emergency" }),
        ...(cutOff && { "cut-off-phones": callers(phoneShare, 4 * capacity, [cutOff]) }),
        meters: { count: meters, priority: "low", traffic, ...group },
      },
      faults,
    },
  };
}

const attach = (shape, over, more) => [{ do: "attach", shape, at: "1s", over, ...more }];

export const UNMARKED = { priority: "normal" };
export const PRICED = { costs: { followUp: 0.25, reject: 0.3 } };
export const FAR = { links: { delay: "20ms" } };
export const DISOBEDIENT = { ignores: ["backoff", "wait", "barring"] };

const sudden = { meters: 4_000, traffic: attach("beta", "2s"), duration: 30 };
const crowded = {
  ...sudden,
  capacity: 1_000,
  cells: 2,
  meters: 10_000,
  network: { radio: { collision: "all-fail" } },
};

/** `startS` is when the wave begins whose clearing is timed. */
export const storms = {
  sudden: storm(sudden),
  gradual: storm({ meters: 6_000, traffic: attach("beta", "15s"), duration: 35 }),
  repeated: storm({
    meters: 3_000,
    traffic: attach("beta", "3s", { do: "service-request", every: "14s", times: 3 }),
    duration: 50,
    startS: 29,
  }),
  sustained: storm({
    kind: "sustained",
    meters: 16_000,
    traffic: [{ do: "service-request", shape: "poisson", rate: "1000/s", at: "1s" }],
    duration: 15,
  }),
  outage: storm({
    meters: 2_500,
    traffic: [{ do: "service-request", shape: "uniform", at: "8s", over: "3s" }],
    faults: [{ at: "2s", restart: "mme-1", down: "10s" }],
    // Calls from 1 s before the outage until S1 is up again load the network, but are not judged.
    phones: [{ over: "1s" }, { at: "12.2s" }],
    cutOff: { at: "1s", over: "11.2s" },
    startS: 12,
    duration: 45,
  }),
  "capacity halved": storm({
    meters: 4_000,
    traffic: attach("beta", "4s"),
    faults: [{ at: "6s", capacity: "200/s" }],
  }),
  triggered: storm({
    cells: 20,
    meters: 4_000,
    traffic: [{ do: "trigger", shape: "beta", at: "1s", over: "2s" }],
  }),
  "50 ms on S1": storm({
    meters: 4_000,
    traffic: attach("uniform", "2s"),
    network: { links: { s1: { delay: "50ms" } } },
    duration: 30,
  }),
  "2 crowded cells": storm(crowded),
  "50 cells": storm({ cells: 50, meters: 5_000, traffic: attach("beta", "3s"), duration: 30 }),
  instant: storm({ kind: "instant", meters: 4_000, traffic: attach("instant"), duration: 30 }),
  unmarked: storm({ ...sudden, group: UNMARKED }),
  priced: storm({ ...sudden, capacity: 1_000, mme: PRICED }),
  "20 ms links": storm({ ...sudden, network: FAR }),
  "slow HSS": storm({ ...sudden, meters: 1_500, hss: { capacity: "100/s" } }),
  disobedient: storm({ ...sudden, group: DISOBEDIENT }),
  "unmarked, priced and far": storm({
    ...sudden,
    capacity: 1_000,
    group: UNMARKED,
    mme: PRICED,
    network: FAR,
  }),
  "unmarked and a slow HSS": storm({
    ...sudden,
    meters: 1_500,
    group: UNMARKED,
    hss: { capacity: "100/s" },
  }),
  "unmarked and disobedient": storm({ ...sudden, group: { ...UNMARKED, ...DISOBEDIENT } }),
  "unmarked in 2 crowded cells": storm({ ...crowded, group: UNMARKED }),
};
