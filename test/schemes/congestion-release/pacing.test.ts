import { describe, expect, it } from "vitest";
import { simulateOne } from "../../support/simulate.js";

const BURST = "{ do: service-request, shape: uniform, over: 1s }";
const FORCED = "nas-backoff: { forced: [{ for: 4s }] }";

async function storm(schemes: string, set: string[] = []) {
  const { result } = await simulateOne(
    `
    duration: 20s
    drain: 1min
    network: { radio: { model: ideal } }
    mme: { capacity: 50/s, queue: 50 }
    schemes: { ${schemes} }
    devices:
      phones: { count: 100, traffic: [{ do: service-request, shape: constant, rate: 5/s }] }
      meters: { count: 250, priority: low, traffic: [${BURST}] }`,
    { set },
  );
  const { phones, meters } = result.groups;
  return { phones: phones!, meters: meters!, release: result.schemes["congestion-release"]! };
}

describe("the second storm", () => {
  it("follows an un-paced release", async () => {
    const { release, meters } = await storm(
      `${FORCED}, congestion-release: { window: 0s, releases: 1 }`,
    );
    expect(release.releases).toBe(1);
    expect(release.heldAgainRate).toBeGreaterThan(0.7);
    expect(meters.pending).toBe(Math.round(release.heldAgainRate! * 250));
  });

  it("is released in its turn after 10 quiet seconds", async () => {
    const { release, meters } = await storm(`${FORCED}, congestion-release: { window: 0s }`);
    expect(meters.successRate).toBe(1);
    expect(release.releases).toBeGreaterThan(2);
    expect(meters.latencyMs.max).toBeGreaterThan(10_000 * (release.releases! - 1));
  });

  it("does not follow a paced one, whose window is N / (0.9 C - lambda)", async () => {
    const { release, meters, phones } = await storm(`${FORCED}, congestion-release: {}`);
    expect(release).toMatchObject({ releases: 1, heldAgainRate: 0, windowMaxMs: 7_000 });
    expect([meters.successRate, phones.successRate]).toEqual([1, 1]);
  });
});

describe("pacing", () => {
  const windowS = async (release: string, ...set: string[]) =>
    (await storm(`${FORCED}, congestion-release: { ${release} }`, set)).release.windowMaxMs! / 1e3;

  it("leaves room for the load that it is told of", async () => {
    expect(await windowS("normalRate: 20/s")).toBe(10);
  });

  it("counts what a request costs", async () => {
    expect(await windowS("normalRate: 20/s", "mme.costs.service-request=2")).toBe(20);
  });

  it("goes by the capacity that is left after a fault", async () => {
    expect(await windowS("normalRate: 8/s", "faults=[{ at: 0s, capacity: 20/s }]")).toBe(25);
  });

  it("learns how often the held devices send", async () => {
    const { release } = await storm(
      "nas-backoff: { forced: [{ at: 20s, for: 15s }] }, congestion-release: {}",
      [
        "duration=50s",
        "devices.meters.traffic=[{ do: service-request, shape: periodic, period: 10s }]",
      ],
    );
    // They send 25/s, so 250 / (45 - 5 - 25) is 17 s. Without them it would be 7 s.
    expect(Math.abs(release.windowMaxMs! - 17_000)).toBeLessThanOrEqual(2_000);
    expect(release.heldAgainRate).toBeLessThanOrEqual(0.01);
  });

  it("holds the release back for as long as there is no room", async () => {
    const { release, meters } = await storm(`${FORCED}, congestion-release: {}`, [
      "devices.phones.traffic.0.rate=48/s",
    ]);
    expect(release.releases).toBe(1);
    expect(meters.latencyMs.p50).toBeGreaterThan(20_000);
  });
});

describe("who rejects", () => {
  it.each([
    ["the scheme itself", "congestion-release: {}"],
    ["nas-backoff", "congestion-release: {}, nas-backoff: {}"],
    ["another scheme", "delay-shedding: { backoff: 20min, spare: normal }, congestion-release: {}"],
  ])("may be %s", async (_, schemes) => {
    const { release, meters, phones } = await storm(schemes);
    expect(release.held).toBeGreaterThan(150);
    expect([meters.successRate, phones.successRate]).toEqual([1, 1]);
  });
});
