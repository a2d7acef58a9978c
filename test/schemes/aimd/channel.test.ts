import { describe, expect, it } from "vitest";
import { Channel, classOneFactor } from "../../../src/schemes/aimd/channel.js";

const classOne = { devices: 200, activity: 0.06, target: 0.7 };
const radio = { preambles: 100, collision: "all-fail", grantsPerSlot: Infinity } as const;

describe("the channel model", () => {
  it.each([100, 150])("agrees with the closed form of Eq. 9 for %i preambles", (preambles) => {
    const channel = new Channel({ ...radio, preambles }, classOne);
    expect(channel.classOneContenders).toBeCloseTo(12);
    expect(channel.contendersMax).toBeCloseTo(1 - 12 + Math.log(0.7) / Math.log(1 - 1 / preambles));
  });

  it("gives the paper's 17.1 successes a frame", () => {
    expect(new Channel(radio, classOne).successesMax).toBeCloseTo(17.1, 1);
  });

  it("takes the smaller root of Eq. 24", () => {
    const channel = new Channel(radio, classOne);
    expect(channel.successes(channel.contendersFor(7))).toBeCloseTo(7);
    expect(channel.contendersFor(7)).toBeLessThan(9);
    expect(channel.contendersFor(1_000)).toBe(channel.contendersMax);
  });

  it("bars Class I only when it outnumbers the preambles", () => {
    const crowd = { ...classOne, activity: 0.6 };
    expect(classOneFactor(classOne, 100)).toBe(1);
    expect(classOneFactor(crowd, 60)).toBeCloseTo(0.375);
    expect(new Channel({ ...radio, preambles: 60 }, crowd).classOneContenders).toBeCloseTo(60);
  });

  it("keeps Class I on target where grants are the limit", () => {
    const channel = new Channel({ ...radio, collision: "capture", grantsPerSlot: 14 }, classOne);
    expect(channel.contendersMax).toBeCloseTo(14 / 0.7 - 12);
  });
});
