import { describe, expect, it } from "vitest";
import {
  controlled,
  delayActivity,
  loadActivity,
  pushDelays,
  remap,
  step,
} from "../../../src/schemes/admme/attractor.js";
import { Random } from "../../../src/kernel/random.js";
import { options } from "../../../src/schemes/admme/options.js";
import { routeBetween, Tree, type Route } from "../../../src/schemes/admme/tree.js";
import { readState, UeState, writeState } from "../../../src/schemes/admme/ue-state.js";
import { plansOf } from "../../support/simulate.js";

const defaults = options.parse({});
const { window } = defaults;

const [plan] = await plansOf(`
  duration: 1s
  network: { cells: 148, trackingAreas: 4, sites: { sgw: { mmes: 5 }, pgw: { mmes: 5 } } }
  devices: { ues: { count: 1 } }
`);
const tree = new Tree(plan!.network);
const routeTo = (site: string): Route => routeBetween(tree.at("enb-1")!, tree.at(`mme-${site}`)!);

describe("the paper's tree", () => {
  it.each([
    ["enb-1", 4, 11],
    ["sgw-1", 44, 11],
    ["pgw-1", 50, 11],
    ["sgw-2", 56, 16],
    ["enb-2", 84, 12],
    ["enb-148", 96, 17],
  ])("has %s %d ms from a UE in cell 1, with %d candidates", (site, rttMs, candidates) => {
    expect(routeTo(site).configuredRttMs).toBe(rttMs);
    expect(new Set(routeTo(site).codes).size).toBe(candidates);
  });
});

describe("activity", () => {
  it.each([
    ["enb-1", [2], 1],
    ["sgw-1", [2, 22], 0.2744],
    ["pgw-1", [2, 22, 25], 0.2713],
    ["enb-2", [2, 22, 42], 0.2623],
  ])("from a steady delay at %s", (site, reachMs, expected) => {
    const ue = new UeState();
    remap(ue, routeTo(site), window);
    expect(delayActivity(ue, reachMs.length - 1, defaults)).toBe(1);
    for (let request = 0; request < window; request++) pushDelays(ue, reachMs, window);
    expect(delayActivity(ue, reachMs.length - 1, defaults)).toBeCloseTo(expected, 4);
  });

  it("weighs a sample by its age, and forgets it after the window", () => {
    const ue = new UeState();
    remap(ue, routeTo("sgw-1"), window);
    pushDelays(ue, [2, 22], window);
    pushDelays(ue, [2], window);
    expect(delayActivity(ue, 1, defaults)).toBeCloseTo((22 / 2 / (2 + 42 / 2)) ** 2, 9);
    for (let request = 1; request < window; request++) pushDelays(ue, [2], window);
    expect(delayActivity(ue, 1, defaults)).toBe(0);
  });

  it("from load is the least over the holder's, whatever is empty or unknown", () => {
    expect(loadActivity([30, 120, Infinity], 1)).toBe(0.25);
    expect(loadActivity([0, 1], 1)).toBe(0);
  });

  it("is lifted above the threshold only", () => {
    expect(controlled(0.5, 0.6, 30)).toBe(0.5);
    expect(controlled(0.65, 0.6, 30)).toBeCloseTo(0.8176, 4);
    expect(controlled(0.65, undefined, 30)).toBe(0.65);
  });
});

describe("the attractor", () => {
  it("takes one step from the old levels", () => {
    const levels = [2, 1, -3];
    expect(step(levels, 0.9, defaults, () => 0)).toBe(0);
    expect(levels.map((level) => level.toFixed(4))).toEqual(["3.9745", "1.0436", "3.4745"]);
  });

  it.each([
    [0.8, 0.53],
    [0.85, 0.29],
    [0.9, 0.03],
    [0.95, 0],
  ])("at activity %d switches with chance %d", (activity, chance) => {
    const random = new Random(1);
    const levels = new Array<number>(11).fill(0);
    const choices = Array.from({ length: 20_000 }, () =>
      step(levels, activity, defaults, () => random.normal()),
    );
    const switches = choices.filter((choice, at) => choice !== choices[at - 1]).length;
    expect(Math.abs(switches / choices.length - chance)).toBeLessThan(0.02);
  });

  it("carries levels by ADMME and delays by site, through a transfer and a new route", () => {
    const ue = new UeState();
    const [before, after] = [routeTo("enb-2"), routeTo("sgw-2")];
    remap(ue, before, window);
    ue.levels = [...before.codes];
    pushDelays(ue, [2, 22, 42], window);
    const moved = readState(writeState(ue));
    remap(moved, after, window);
    expect(moved.levels).toEqual(
      after.codes.map((code) => (before.codes.includes(code) ? code : 0)),
    );
    expect(moved.delaysMs.filter((_, at) => at % window === 0)).toEqual([82, 62, 0, 0]);
  });

  it("starts afresh from a state that is not sound", () => {
    const ue = Object.assign(new UeState(), { codes: [1], levels: [NaN] });
    expect(readState(writeState(ue))).toEqual(new UeState());
    expect(readState(Uint8Array.of(0xff))).toEqual(new UeState());
  });
});
