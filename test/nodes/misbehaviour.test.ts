import { expect, test } from "vitest";
import { simulate, simulateOne } from "../support/simulate.js";

const DEAF_MME = `
    faults: [{ at: 0s, capacity: 1/h }]
    mme: { queue: 0 }`;

test("ten modems that reboot every 2 s send 300 attaches in a minute", async () => {
  const { result } = await simulateOne(`
    duration: 60s
    drain: 0s ${DEAF_MME}
    devices: { modem: { count: 10, rebootAfter: 2s, traffic: [{ do: attach, shape: instant }] } }
  `);
  expect(result.mme.received).toBe(300);
  expect(result.groups.modem).toMatchObject({ requested: 10, pending: 10 });
  expect(result.procedures.attach.unanswered).toBe(result.groups.modem.reboots);
});

test("a reboot forgets the identity, spans failed attempts, and stops at an answer", async () => {
  const { result } = await simulateOne(`
    duration: 60s
    faults: [{ at: 0s, capacity: 1/h, for: 10s }]
    mme: { queue: 0 }
    devices:
      m: { count: 1, rebootAfter: 8s, retries: 5, traffic: [{ do: service-request, shape: instant }] }
  `);
  expect(result.groups.m).toMatchObject({ reboots: 2, succeeded: 1, registered: 1 });
  expect(result.procedures["service-request"].attempts).toBe(2);
  expect(result.procedures.attach.attempts).toBe(2);
});

test("a group's own timers set the pace of its retries, and jitter spreads them", async () => {
  const { exact, spread } = await simulate(`
    duration: 20s
    drain: 0s
    network: { radio: { model: ideal } } ${DEAF_MME}
    devices:
      m:
        count: 100
        timers: { t3410: 1s, t3411: 500ms, t3402: 5s }
        traffic: [{ do: attach, shape: instant, at: 100ms }]
    variants: { exact: {}, spread: { devices: { m: { timers: { jitter: 50% } } } } }
  `);
  const timesMs = ({ measurements }) => {
    const received = measurements.perInterval({ name: "stormbed_mme_received_total" });
    return measurements.timesMs.filter((_, at) => received[at] > 0);
  };
  const round = [250, 1_750, 3_250, 4_750, 6_250];
  expect(timesMs(exact)).toEqual([...round, ...round.map((ms) => ms + 12_000)]);
  expect(timesMs(spread).length).toBeGreaterThan(50);
  expect(spread.result.mme.received / 1_000).toBeCloseTo(1, 1);
});

test("T3417 decides when a call has failed", async () => {
  const { result } = await simulateOne(`
    duration: 5s
    mme: { capacity: 10/s, queue: 100 }
    devices: { m: { count: 30, timers: { t3417: 1050ms }, traffic: [{ do: service-request, shape: instant }] } }
    network: { radio: { model: ideal } }
  `);
  expect(result.groups.m).toMatchObject({ succeeded: 10, failures: { timeout: 20 } });
});

const CONTROLS = {
  backoff: {
    name: "control",
    mme: () => ({ admit: () => ({ action: "reject", backoffMs: 600_000 }) }),
  },
  wait: { name: "control", enb: () => ({ admit: () => ({ waitS: 16, extendedWaitS: 600 }) }) },
  barring: {
    name: "control",
    enb: (enb) => {
      enb.setBarring({ signalling: { factor: 0, timeS: 512 } });
      enb.setExtendedBarring({ classes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] });
      enb.setFineBarring({ low: 0 });
    },
  },
};

test.each(Object.keys(CONTROLS))("ignoring %s frees a device of that alone", async (restraint) => {
  const others = Object.keys(CONTROLS).filter((each) => each !== restraint);
  const { obeys, ignores } = await simulate(
    `
    duration: 30s
    drain: 0s
    schemes: { control: {} }
    devices: { m: { count: 10, priority: low, traffic: [{ do: attach, shape: uniform, at: 1s, over: 1s }] } }
    variants:
      obeys: { devices: { m: { ignores: [${others}] } } }
      ignores: { devices: { m: { ignores: [${restraint}] } } }
  `,
    { schemes: [CONTROLS[restraint]] },
  );
  const accesses = ({ result }) => result.radio.rejected + result.mme.received;
  expect(accesses(obeys)).toBe(restraint === "barring" ? 0 : 10);
  // After T3411; after half a second on average; and once, since nothing stops it then.
  const [least, most] = { backoff: [30, 30], wait: [520, 640], barring: [10, 10] }[restraint];
  expect(accesses(ignores)).toBeGreaterThanOrEqual(least);
  expect(accesses(ignores)).toBeLessThanOrEqual(most);
});

test.each(["false", "{}"])("an unknown SIM is rejected at each try, with hss: %s", async (hss) => {
  const { result } = await simulateOne(`
    duration: 30s
    hss: ${hss}
    devices:
      known: { count: 5, traffic: [{ do: attach, shape: instant }] }
      strays: { count: 5, provisioned: false, traffic: [{ do: attach, shape: instant, every: 10s }] }
  `);
  expect(result.groups.known.succeeded).toBe(5);
  expect(result.groups.strays).toMatchObject({ registered: 0, failures: { rejected: 15 } });
  expect(result.procedures.attach.rejects).toEqual({ "emm-8": 15 });
  expect(result.hss?.served).toBe(hss === "false" ? undefined : 20);
});
