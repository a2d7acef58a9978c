import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MESSAGE_BYTES_MAX } from "../../../src/kernel/node.js";
import { runtimeMetrics } from "../../../src/kernel/runtime-metrics.js";
import { Agenda } from "../../../src/runtime/virtual/agenda.js";
import type { Fault, Impairment } from "../../../src/scenario/plan.js";
import { linePlan, probes } from "../../support/probe.js";
import { SteppedNetwork } from "../../support/stepped-network.js";

const S1 = [["enb-1", "mme-1"]] as const;

async function line(faults: Fault[] = [], impairment: Partial<Impairment> = {}) {
  const { createNode, probe } = probes((each) => {
    each.onStart = () => {
      // The eNodeB says the time to the MME once a second.
      if (each.name !== "enb-1") return;
      for (let second = 1; second <= 12; second++) {
        if (second * 1_000 > each.env.clock.nowMs)
          each.sayAt(second * 1_000, "mme-1", `s${second}`);
      }
    };
  });
  const network = new SteppedNetwork(await linePlan({ faults }, impairment), { createNode });
  const run = (untilMs: number, node = "mme-1"): string[] => {
    network.advanceTo(untilMs);
    return probe(node).story;
  };
  return { network, probe, run };
}

/** Numbers 0 to `count` - 1 from the eNodeB to the MME, one each millisecond from time 1. */
async function stream(count: number, impairment: Partial<Impairment>) {
  const { createNode, probe } = probes();
  const network = new SteppedNetwork(await linePlan({}, impairment), { createNode });
  probe("enb-1").onText = () => {
    for (let at = 0; at < count; at++) probe("enb-1").sayAt(1 + at, "mme-1", String(at));
  };
  network.inject("swarm-1", "enb-1", Buffer.from("go"));
  network.advanceTo(count + 1_000);
  const got = probe("mme-1").heard.filter(({ event }) => /^\d/.test(event));
  return { network, got: got.map(({ atMs, event }) => ({ atMs, number: Number(event) })) };
}

describe("order", () => {
  it("delivers a message and its answers before the next timer of the same instant", async () => {
    const order: string[] = [];
    const { createNode } = probes((probe) => {
      const { name, env } = probe;
      probe.onText = (peer, text) => {
        order.push(`${name} hears ${text}`);
        if (text === "ask") probe.say(peer, "answer");
      };
      probe.onStart = () => {
        if (name === "swarm-1") probe.sayAt(5, "enb-1", "ask");
        env.clock.at(5, () => order.push(`${name} timer`));
      };
    });
    new SteppedNetwork(await linePlan(), { createNode }).advanceTo(5);
    expect(order).toEqual([
      "enb-1 hears ask",
      "swarm-1 hears answer",
      "swarm-1 timer",
      "enb-1 timer",
      "mme-1 timer",
    ]);
  });

  it("finds the earliest party, and the lowest among equals", () => {
    const change = fc.tuple(fc.nat(10), fc.constantFrom(0, 1, 2, 3, Infinity));
    const property = fc.property(fc.array(change, { minLength: 1 }), (changes) => {
      const agenda = new Agenda(11);
      const duesMs = new Array<number>(11).fill(Infinity);
      for (const [party, dueMs] of changes) {
        agenda.set(party, (duesMs[party] = dueMs));
        expect(agenda.firstDueMs).toBe(Math.min(...duesMs));
        expect(agenda.first).toBe(duesMs.indexOf(agenda.firstDueMs));
      }
    });
    fc.assert(property, { seed: 1 });
  });

  it("starts at 0 once the last node is ready, and timers keep the time they have left", async () => {
    const { createNode, probe } = probes((each) => {
      if (each.name !== "enb-1") return;
      each.isReady = () => false;
      each.env.clock.after(700, () => (each.isReady = () => true));
      each.env.clock.after(1_000, () => each.note("timer"));
    });
    new SteppedNetwork(await linePlan(), { createNode }).advanceTo(1_000);
    expect(probe("enb-1").heard.slice(-2)).toEqual([
      { atMs: 0, event: "started" },
      { atMs: 300, event: "timer" },
    ]);
  });
});

describe("links", () => {
  it("delay each message by the link's delay", async () => {
    const { got } = await stream(3, { delayMs: 20 });
    expect(got.map(({ atMs }) => atMs)).toEqual([21, 22, 23]);
  });

  it("keep the order under jitter, within the delay and the jitter", async () => {
    const { got } = await stream(500, { delayMs: 5, jitterMs: 30 });
    expect(got.map(({ number }) => number)).toEqual([...Array(500).keys()]);
    const delaysMs = got.map(({ atMs, number }) => atMs - number - 1);
    expect(Math.min(...delaysMs)).toBeGreaterThanOrEqual(5);
    expect(Math.max(...delaysMs)).toBeLessThanOrEqual(35);
    expect(Math.max(...delaysMs)).toBeGreaterThan(33);
  });

  it("lose their share, count it, and keep fidelity", async () => {
    const { got, network } = await stream(4_000, { loss: 0.25 });
    expect(Math.abs(got.length - 3_000)).toBeLessThan(4 * Math.sqrt(4_000 * 0.25 * 0.75));
    expect(network.value(runtimeMetrics.messagesImpaired)).toBe(4_000 - got.length);
    expect(network.result().fidelity.ok).toBe(true);
  });

  it("refuse a message that no datagram could carry, and say so in fidelity", async () => {
    const { network, probe, run } = await line();
    probe("enb-1").say("mme-1", "x".repeat(MESSAGE_BYTES_MAX + 1));
    expect(run(1_000)).toEqual(["1000 s1"]);
    expect(network.result().fidelity.reasons).toEqual(["enb-1 had send errors to mme-1: 1"]);
  });
});

describe("faults", () => {
  it("a short restart is noticed at the redial, as down and then up", async () => {
    const { run } = await line([{ kind: "restart", node: "mme-1", atMs: 1_500, forMs: 1_000 }]);
    expect(run(3_000)).toEqual(["2500 rejoined", "2600 enb-1 up", "3000 s3"]);
    expect(run(3_000, "enb-1")).toEqual(["2600 mme-1 down", "2600 mme-1 up"]);
  });

  it("a long restart is noticed after the transport's time-out", async () => {
    const { run } = await line([{ kind: "restart", node: "mme-1", atMs: 500, forMs: 8_000 }]);
    expect(run(10_000, "enb-1")).toEqual(["5500 mme-1 down", "8600 mme-1 up"]);
  });

  it("a restarted node draws other random numbers", async () => {
    const { network, probe } = await line();
    const before = probe("mme-1").env.random.next();
    network.restart("mme-1");
    expect(probe("mme-1").env.random.next()).not.toBe(before);
  });

  it("overlapping restarts keep the node down until the last ends", async () => {
    const { run } = await line([
      { kind: "restart", node: "mme-1", atMs: 500, forMs: 3_000 },
      { kind: "restart", node: "mme-1", atMs: 1_000, forMs: 100 },
    ]);
    expect(run(3_500)).toEqual(["3500 rejoined"]);
  });

  it("a paused node gets its messages when it resumes", async () => {
    const { run } = await line([{ kind: "pause", node: "mme-1", atMs: 1_500, forMs: 2_000 }]);
    expect(run(4_000)).toEqual(["1000 s1", "3500 s2", "3500 s3", "4000 s4"]);
  });

  it("a paused node fires its overdue timers when it resumes", async () => {
    const { run } = await line([{ kind: "pause", node: "enb-1", atMs: 500, forMs: 2_000 }]);
    expect(run(3_000)).toEqual(["2500 s1", "2500 s2", "3000 s3"]);
  });

  it("a long pause takes the link down at both ends", async () => {
    const { run } = await line([{ kind: "pause", node: "mme-1", atMs: 500, forMs: 7_000 }]);
    expect(run(8_000).slice(-4)).toEqual([
      "7500 s5",
      "7500 enb-1 down",
      "7600 enb-1 up",
      "8000 s8",
    ]);
    expect(run(8_000, "enb-1")).toEqual(["5500 mme-1 down", "7600 mme-1 up"]);
  });

  it("a short cut loses messages and goes unnoticed", async () => {
    const { run } = await line([{ kind: "cut", links: S1, atMs: 1_500, forMs: 2_000 }]);
    expect(run(7_000).join()).toBe("1000 s1,4000 s4,5000 s5,6000 s6,7000 s7");
  });

  it("a long cut takes the link down until the last cut ends", async () => {
    const { run } = await line([
      { kind: "cut", links: S1, atMs: 500, forMs: 4_000 },
      { kind: "cut", links: S1, atMs: 3_500, forMs: 4_000 },
    ]);
    expect(run(8_000)).toEqual(["5500 enb-1 down", "7600 enb-1 up", "8000 s8"]);
  });

  it("an impairment adds to the link's own, outlasts a restart and then ends", async () => {
    const added = { delayMs: 50, jitterMs: 0, loss: 0 };
    const faults: Fault[] = [
      { kind: "impair", links: S1, atMs: 1_500, forMs: 2_000, ...added },
      { kind: "restart", node: "enb-1", atMs: 2_500, forMs: 0 },
    ];
    const { run } = await line(faults, { delayMs: 5 });
    const times = run(4_500).filter((event) => / s\d/.test(event));
    expect(times).toEqual(["1005 s1", "2055 s2", "3055 s3", "4005 s4"]);
  });

  it("capacity follows the latest fault in force, also after a restart", async () => {
    const { run } = await line([
      { kind: "capacity", node: "mme-1", atMs: 10, forMs: 800, capacityPerSecond: 500 },
      { kind: "restart", node: "mme-1", atMs: 20, forMs: 10 },
      { kind: "capacity", node: "mme-1", atMs: 200, forMs: 100, capacityPerSecond: 50 },
    ]);
    expect(run(900).filter((event) => event.includes("capacity"))).toEqual([
      "30 capacity 500",
      "200 capacity 50",
      "300 capacity 500",
      "810 capacity 1000",
    ]);
  });
});

it("a tap drops, delays, alters and duplicates", async () => {
  const { network, run } = await line();
  const verdicts = {
    s1: "drop",
    s2: { delayMs: 1_500 },
    s3: { bytes: Buffer.from("forged") },
    s4: [{}, { delayMs: 1 }],
  } as const;
  network.tap(({ bytes }) => verdicts[Buffer.from(bytes).toString() as keyof typeof verdicts]);
  expect(run(5_000)).toEqual(["3000 forged", "3500 s2", "4000 s4", "4001 s4", "5000 s5"]);
  expect(network.messages).toHaveLength(5);
  expect(network.timers("enb-1")).toBe(7);
});
