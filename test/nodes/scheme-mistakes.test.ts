import { describe, expect, it } from "vitest";
import type { MmeApi, MmeRequest } from "../../src/nodes/hooks/mme.js";
import { SchemeError } from "../../src/nodes/hooks/scheme-error.js";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { simulateOne } from "../support/simulate.js";

const YAML = `
  duration: 3s
  drain: 1s
  mme: { capacity: 100/s }
  devices: { m: { count: 20, traffic: [{ do: service-request, shape: uniform, at: 1s, over: 1s }] } }`;

/** Untyped, as a scheme in JavaScript is. */
function run(first: object, second: object = {}, yaml = YAML) {
  const schemes = [
    { name: "first", ...first },
    { name: "second", ...second },
  ] as Scheme[];
  return simulateOne(`${yaml}\n  schemes: { first: {}, second: {} }`, { schemes });
}

async function failureOf(running: Promise<unknown>): Promise<string> {
  const error = await running.catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(SchemeError);
  return (error as Error).message;
}

const nothing = () => undefined;
const reject = (more: object) => ({
  mme: () => ({ admit: () => ({ action: "reject", ...more }) }),
});

describe("a mistake in a scheme ends the run with its name and the fix", () => {
  class Misspelt {
    amdit() {}
  }
  it.each<[object, RegExp]>([
    [
      { mme: () => ({ onQueuechange: nothing }) },
      /no hook onQueuechange; did you mean onQueueChange\?/,
    ],
    [{ mme: () => new Misspelt() }, /no hook amdit; did you mean admit\?/],
    [{ mme: () => ({ onSlot: nothing }) }, /no hook onSlot; move it to the enb part/],
    [{ swarm: () => ({ onArrival: nothing }) }, /no hook onArrival; choose from onMessage, /],
    [{ mme: () => ({ admit: { action: "drop" } }) }, /admit must be a function/],
    [{ enb: () => ({ admit: async () => undefined }) }, /admit is async.*remove async/],
    [{ mme: () => ({ onServed: () => Promise.reject(new Error("x")) }) }, /onServed is async/],
    [{ mme: async () => ({}) }, /its mme part is async/],
    [{ mme: () => nothing }, /its mme part returned a function/],
    [{ mme: (mme: MmeApi) => void mme.clock.after(5, async () => {}) }, /a timer is async/],
    [{ mme: (mme: MmeApi) => void mme.clock.after(NaN, nothing) }, /a timer takes milliseconds/],
    [{ mme: () => ({ admit: () => "drop" }) }, /admit returned "drop"; it must return/],
    [reject({ backoff: 5_000 }), /as backoffMs/],
    [reject({ backoffMs: "5s" }), /as backoffMs/],
    [reject({ scope: "cell" }), /a scope of/],
    [{ enb: () => ({ admit: () => true }) }, /admit returned true.*waitS/],
    [{ enb: () => ({ admit: () => ({ action: "accept" }) }) }, /returned { action: "accept" }/],
    [{ ...reject({ backoffMs: 2_000 }), swarm: () => ({ chooseBackoff: () => 500 }) }, /waitMs/],
    [{ swarm: () => ({ requestExtension: () => "hello" }) }, /requestExtension returned "hello"/],
  ])("case %#", async (scheme, message) => {
    const failure = await failureOf(run(scheme));
    expect(failure).toMatch(/^scheme first /);
    expect(failure).toMatch(message);
  });
});

describe("what is no mistake", () => {
  it("is a class with helpers and fields, even those named like hooks", async () => {
    class Counter {
      stamp = 0;
      admit() {
        return this.admits() ? null : { action: "drop" };
      }
      admits() {
        return this.served() <= 5;
      }
      served() {
        return ++this.stamp;
      }
      onTick() {}
      async report() {}
    }
    const { result } = await run({ mme: () => new Counter() });
    expect(result.groups.m?.succeeded).toBe(5);
  });

  it("is a literal that calls its own helper, or answers false for nothing", async () => {
    const hooks = {
      admit(request: MmeRequest) {
        return this.onRequest(request) && { action: "drop" };
      },
      onRequest: (request: MmeRequest) => request.device === 3,
    };
    const { result } = await run({ mme: () => hooks });
    expect(result.groups.m?.succeeded).toBe(19);
  });
});

describe("payloads that share a message", () => {
  const payload = (bytes: number) => () => new Uint8Array(bytes);
  const broadcast = (bytes: number): Omit<Scheme, "name"> => ({
    enb: (enb) => void enb.broadcast(new Uint8Array(bytes)),
  });
  const both = (scheme: object) => [scheme, scheme] as const;

  it.each([
    ["broadcasts", ...both(broadcast(700))],
    ["connection requests", ...both({ swarm: () => ({ connectionExtension: payload(700) }) })],
    ["requests", ...both({ swarm: () => ({ requestExtension: payload(700) }) })],
    [
      "rejects",
      reject({ extension: new Uint8Array(700) }),
      { mme: () => ({ onReject: payload(700) }) },
    ],
  ])("name their schemes when %s are too long together", async (_, first, second) => {
    expect(await failureOf(run(first, second))).toMatch(
      /^schemes first \(700 bytes\), second \(700 bytes\) put 1400 bytes into .* room for 1\d{3}/,
    );
  });

  it("reach the devices when they just fit, with every kind of barring in force", async () => {
    const heard: (number | undefined)[] = [];
    const barring = { factor: 0, timeS: 512, highPriority: true };
    const first: Omit<Scheme, "name"> = {
      enb(enb) {
        enb.setBarring({ signalling: barring, data: barring, emergency: true });
        enb.setExtendedBarring({ classes: [0, 9], category: "c" });
        enb.setFineBarring({ low: 0.1, normal: 0.3 });
        enb.clock.at(2_900, () => enb.broadcast(new Uint8Array(601)));
        return undefined;
      },
      swarm: () => ({ onBroadcast: (_, bytes) => void heard.push(bytes?.length) }),
    };
    await run(first, broadcast(600));
    expect(heard).toEqual([601]);
  });
});

describe("bypass", () => {
  it("serves a request at once past a full queue, and uses none of the capacity", async () => {
    const yaml = `
  duration: 2s
  drain: 6s
  network: { radio: { model: ideal } }
  mme: { capacity: 10/s, queue: 4 }
  devices:
    crowd: { count: 50, priority: low, traffic: [{ do: service-request, shape: instant }] }
    few: { count: 20, traffic: [{ do: service-request, shape: instant, at: 10ms }] }`;
    const admit = ({ lowPriority }: MmeRequest) => (lowPriority ? undefined : { action: "bypass" });
    const { groups } = (await run({ mme: () => ({ admit }) }, {}, yaml)).result;
    const plain = (await run({}, {}, yaml)).result.groups;
    expect([plain.few?.succeeded, groups.few?.succeeded]).toEqual([0, 20]);
    expect(groups.few?.latencyMs.max).toBe(0);
    expect(groups.crowd).toEqual(plain.crowd);
  });
});

describe("the appServer part", () => {
  const talker = (heard: string[]): Omit<Scheme, "name"> => ({
    appServer(server) {
      server.clock.at(500, () => server.send("mme-1", Uint8Array.of(7)));
      return { onMessage: (from, [byte]) => void heard.push(`${server.node} < ${from}: ${byte}`) };
    },
    mme: (mme) => ({ onMessage: (from, [byte = 0]) => mme.send(from, Uint8Array.of(byte + 1)) }),
  });

  it("talks with the MME's part, and runs only where there are triggers", async () => {
    const heard: string[] = [];
    await run(talker(heard));
    expect(heard).toEqual([]);
    await run(talker(heard), {}, YAML.replace("service-request", "trigger"));
    expect(heard).toEqual([expect.stringMatching(/^app.* < mme-1: 8$/)]);
  });
});
