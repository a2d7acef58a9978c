// Each storm is an ordinary scenario: phones call throughout, and meters crowd in.

export function storm({ capacity = 400, cells = 4, meters, traffic, duration = 40, ...rest }) {
  const {
    network,
    mme,
    faults,
    phoneShare = 0.1,
    phones = [{}],
    cutOff,
    group,
    startS = 1,
    kind = "burst",
  } = rest;
  const calls = (window) => ({
    do: "service-request",
    shape: "poisson",
    rate: `${capacity * phoneShare}/s`,
    ...window,
  });
  return {
    kind,
    startS,
    scenario: {
      duration: `${duration}s`,
      drain: "6s",
      sampleEvery: "100ms",
      network: { cells, ...network },
      mme: { capacity: `${capacity}/s`, ...mme },
      devices: {
        phones: { count: 2 * capacity, traffic: phones.map(calls) },
        ...(cutOff && { "cut-off-phones": { count: 4 * capacity, traffic: [calls(cutOff)] } }),
        meters: { count: meters, priority: "low", traffic, ...group },
      },
      faults,
    },
  };
}

const attach = (shape, over, more) => [{ do: "attach", shape, at: "1s", over, ...more }];

/** `startS` is when the wave begins whose clearing is timed. */
export const storms = {
  sudden: storm({ meters: 4_000, traffic: attach("beta", "2s"), duration: 30 }),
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
  "2 crowded cells": storm({
    capacity: 1_000,
    cells: 2,
    meters: 10_000,
    traffic: attach("beta", "2s"),
    network: { radio: { collision: "all-fail" } },
    duration: 30,
  }),
  "50 cells": storm({ cells: 50, meters: 5_000, traffic: attach("beta", "3s"), duration: 30 }),
  instant: storm({ kind: "no target", meters: 4_000, traffic: attach("instant"), duration: 30 }),
};
