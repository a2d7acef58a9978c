// Storms drawn at random, to see how `adaptive` does on those that it was not tuned on.
import { Random } from "../../dist/kernel/random.js";
import { DISOBEDIENT, FAR, PRICED, storm, UNMARKED } from "./suite.js";

const METERS_MAX = 16_000;
/** An eNodeB takes this long to notice a dead MME. Until then, a meter's call would time out. */
const NOTICE_S = 5.3;
const FAULT_AT_S = 3;

/** Each gives what its storms change. `workS` is the meters' work, in seconds of the capacity. */
const KINDS = {
  sudden: () => ({}),
  gradual: ({ wave, workS }) => ({ traffic: [{ ...wave, over: `${0.8 * workS}s` }] }),
  repeated({ wave, workS }) {
    const everyS = 2 * workS + 3;
    const traffic = [{ ...wave, do: "service-request", every: `${everyS}s`, times: 2 }];
    return { traffic, startS: 1 + everyS, duration: 2 * everyS + 3 };
  },
  sustained({ wave, capacity }, random) {
    const perSecond = random.pick([1.5, 2, 3]) * capacity;
    const traffic = [{ do: wave.do, shape: "poisson", rate: `${perSecond}/s`, at: "1s" }];
    return { kind: "sustained", traffic, meters: 16 * perSecond, duration: 15 };
  },
  outage({ workS, capacity, delayMs }, random) {
    const downS = random.pick([6, 10, 20]);
    const upMs = 1_000 * (FAULT_AT_S + downS) + 200 + 2 * delayMs;
    const [at, over] = [`${FAULT_AT_S + NOTICE_S}s`, `${(downS - NOTICE_S).toFixed(1)}s`];
    return {
      // Each costs a request and an attach.
      meters: Math.ceil((capacity * workS) / 2),
      traffic: [{ do: "service-request", shape: "uniform", at, over }],
      faults: [{ at: `${FAULT_AT_S}s`, restart: "mme-1", down: `${downS}s` }],
      phones: [{ over: `${FAULT_AT_S - 1}s` }, { at: `${upMs}ms` }],
      cutOff: { at: `${FAULT_AT_S - 1}s`, over: `${upMs - 1_000 * (FAULT_AT_S - 1)}ms` },
      startS: FAULT_AT_S + downS,
      duration: FAULT_AT_S + downS + 2 * workS + 6,
    };
  },
  "capacity halved": ({ workS, capacity }) => ({
    faults: [{ at: `${workS / 2}s`, capacity: `${capacity / 2}/s` }],
    duration: 4 * workS + 6,
  }),
};

/** Every second round of storms draws from these too. */
function drawHardships(random, capacity) {
  const backEnd = () => ({
    capacity: `${capacity * random.pick([0.3, 0.5])}/s`,
    delay: random.pick(["2ms", "20ms", "100ms"]),
  });
  const chances = {
    unmarked: 0.6,
    priced: 0.4,
    far: 0.3,
    hss: 0.25,
    gateway: 0.1,
    disobedient: 0.25,
  };
  const names = Object.keys(chances).filter((name) => random.chance(chances[name]));
  const has = Object.fromEntries(names.map((name) => [name, true]));
  return {
    names,
    group: { ...(has.unmarked && UNMARKED), ...(has.disobedient && DISOBEDIENT) },
    mme: has.priced && PRICED,
    network: has.far && FAR,
    hss: has.hss && backEnd(),
    gateway: has.gateway && backEnd(),
  };
}

/** The name and the storm with this number. */
export function drawStorm(number) {
  const random = new Random(`storm/${number}`);
  const [kind, changesOf] = Object.entries(KINDS)[number % Object.keys(KINDS).length];
  const capacity = random.pick([100, 200, 300, 500, 1_000]);
  const workS = Math.min(random.pick([5, 8, 10, 15, 30]), METERS_MAX / capacity);
  const cells = random.pick([2, 3, 4, 8, 10, 20, 50]);
  const delayMs = random.pick([0, 0, 50]);
  const wave = {
    do: random.pick(["attach", "service-request"]),
    shape: random.pick(["beta", "uniform"]),
    at: "1s",
    over: random.pick(["2s", "3s", "4s"]),
  };
  const isHard = Math.floor(number / Object.keys(KINDS).length) % 2 === 1;
  const { names = [], ...hard } = isHard ? drawHardships(random.stream("hard"), capacity) : {};
  const drawn = storm({
    group: hard.group,
    hss: hard.hss,
    gateway: hard.gateway,
    capacity,
    cells,
    meters: capacity * workS,
    traffic: [wave],
    duration: 2 * workS + 6,
    phoneShare: random.pick([0.05, 0.1, 0.2]),
    mme: { queue: random.pick(["0.25s", "0.4s", "0.4s", "1s"]), ...hard.mme },
    network: {
      radio: { collision: random.pick(["capture", "all-fail"]) },
      links: { s1: { delay: `${delayMs}ms` } },
      ...hard.network,
    },
    ...changesOf({ wave, workS, capacity, delayMs: hard.network ? 40 : delayMs }, random),
  });
  // A hardship slows the meters down, so they get longer.
  if (names.length > 0) drawn.scenario.drain = `${8 * workS}s`;
  const { queue } = drawn.scenario.mme;
  const network = `${capacity}/s, queue ${queue}, ${cells} cells, ${delayMs} ms`;
  return [`${number}: ${kind}, ${workS} s of work, ${[network, ...names].join(", ")}`, drawn];
}
