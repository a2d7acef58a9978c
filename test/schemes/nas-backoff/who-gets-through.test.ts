// The expectations are from TS 24.301 5.3.9, 6.5.1.4 and annex D, TS 36.331 5.3.3, and the
// definitions of the overload actions in TS 36.413.
import { describe, expect, it } from "vitest";
import { groupMetrics } from "../../../src/nodes/metrics.js";
import { OVERLOAD_ACTIONS } from "../../../src/protocol/access.js";
import { startNetwork } from "../../support/network.js";

/** What each device is configured as, and the priority of the access that it then tries. */
const ACCESSES = {
  low: { device: "low", asks: "low" },
  normal: { device: "normal", asks: "normal" },
  overriding: { device: "low", asks: "normal" },
  high: { device: "low", asks: "high" },
  emergency: { device: "low", asks: "emergency" },
  paged: { device: "low", asks: "low" },
} as const;

interface Control {
  readonly options: string;
  /** At 1 s each device earns a timer, with a request of this priority or else of its own. */
  readonly earns?: "own" | "normal";
}

/** A mark for each of `ACCESSES`: `+` if its request at 10 s has succeeded 2 s later. */
async function whoGetsThrough({ options, earns }: Control, procedure: string): Promise<string> {
  const groups = Object.entries(ACCESSES).map(([name, { device, asks }]) => {
    const what = `do: ${procedure}${procedure === "pdn-connect" ? ", apn: metering" : ""}`;
    const first = `{ ${what}, shape: instant, at: 1s, priority: ${earns === "own" ? device : earns} },`;
    const tries = name === "paged" ? "do: trigger" : `${what}, priority: ${asks}`;
    const traffic = `[${earns ? first : ""} { ${tries}, shape: instant, at: 10s }]`;
    return `${name}: { count: 1, priority: ${device}, deadline: 2s, traffic: ${traffic} }`;
  });
  const network = await startNetwork(`
    duration: 20s
    network: { radio: { model: ideal } }
    mme: { capacity: unlimited, apns: [internet, metering] }
    schemes: { nas-backoff: { ${options} } }
    devices: { ${groups.join(", ")} }`);
  const succeededBy = (timeMs: number): number[] => {
    network.advanceTo(timeMs);
    return Object.keys(ACCESSES).map((group) => network.value(groupMetrics.succeeded, { group }));
  };
  const before = succeededBy(9_999);
  return succeededBy(12_000)
    .map((count, at) => (count > before[at]! ? "+" : "-"))
    .join(" ");
}

const over = "forced: [{ for: 5s }]";
const lasting = "forced: [{}]";
const byApn = "apns: [metering]";
const running = (options: string, earns: Control["earns"] = "own") => ({ options, earns });
const acb = (options: string) => ({ options: `acb: { ${options} }` });
const overload = (action: number) => ({
  options: `${lasting}, reject: none, overloadStart: { action: ${OVERLOAD_ACTIONS[action]} }`,
});
const [DATA, SIGNALLING, SESSION] = [["service-request"], ["tau", "attach"], ["pdn-connect"]];
const MM = [...DATA, ...SIGNALLING];

// prettier-ignore
const TABLE: [name: string, control: Control, procedures: string[], expected: string][] = [
  // The marks are for: low, normal, overriding, high, emergency, paged.
  ["no control",                 { options: "" },                                      [...MM, ...SESSION], "+ + + + + +"],
  ["an MME that rejects low",    { options: lasting },                                 MM,         "- + + + + +"],
  ["an MME that rejects normal", { options: `${lasting}, reject: normal` },            MM,         "- - - + + +"],
  ["T3346",                      running(over),                                        MM,         "- + + + + +"],
  ["T3346 earned as normal",     running(`${over}, reject: normal`, "normal"),         MM,         "- - - + + +"],
  ["a congested APN",            { options: `${lasting}, ${byApn}` },                  SESSION,    "- + + + + +"],
  ["another congested APN",      { options: `${lasting}, ${byApn}` },                  MM,         "+ + + + + +"],
  ["T3396",                      running(`${over}, ${byApn}`),                         SESSION,    "- + + + + +"],
  ["T3396 earned as normal",     running(`${over}, ${byApn}, reject: normal`, "normal"), SESSION,  "- - - + + +"],
  ["an extended wait",           running(`${over}, reject: none, overloadStart: {}`),  MM,         "- + + + + +"],
  ["EAB",                        { options: "eab: { when: always }" },                 MM,         "- + + + + +"],
  ["ACB for data",               acb("data: { factor: 0 }"),                           DATA,       "- - - + + +"],
  ["ACB for data",               acb("data: { factor: 0 }"),                           SIGNALLING, "+ + + + + +"],
  ["ACB for signalling",         acb("signalling: { factor: 0 }"),                     DATA,       "+ + + + + +"],
  ["ACB for signalling",         acb("signalling: { factor: 0 }"),                     SIGNALLING, "- - - + + +"],
  ["ACB with classes 11 to 15",  acb("data: { factor: 0, highPriority: true }"),       DATA,       "- - - - + +"],
  ["ACB for emergencies",        acb("emergency: true"),                               MM,         "+ + + + - +"],
  ["reject non-emergency data",  overload(0),                                          DATA,       "- - - + + +"],
  ["reject non-emergency data",  overload(0),                                          SIGNALLING, "- + + + + +"],
  ["reject signalling",          overload(1),                                          MM,         "- - - + + +"],
  ["permit emergency and MT",    overload(2),                                          MM,         "- - - - + +"],
  ["permit high priority and MT", overload(3),                                         MM,         "- - - + - +"],
  ["reject delay-tolerant",      overload(4),                                          MM,         "- + + + + +"],
  ["permit high, exception, MT", overload(5),                                          MM,         "- - - + - +"],
  ["reject control-plane CIoT",  overload(6),                                          MM,         "+ + + + + +"],
];

const cases = TABLE.flatMap(([name, control, procedures, expected]) =>
  procedures
    // A device that a reboot has left detached cannot be paged.
    .filter((procedure) => procedure !== "attach" || control.earns === undefined)
    .map((procedure) => ({ name, control, procedure, expected })),
);

describe("who gets through", () => {
  it.each(cases)("$name: $procedure", async ({ control, procedure, expected }) => {
    expect(await whoGetsThrough(control, procedure)).toBe(expected);
  });
});
