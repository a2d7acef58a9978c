// A scenario's SIMs, as each HSS takes them.
import { InputError } from "../kernel/input-error.js";
import type { GroupSettings } from "../nodes/settings.js";
import { DEFAULT_QCI } from "../protocol/nas-values.js";
import { nextSqn } from "../protocol/security/aka.js";
import { type SubscriberRecord, Subscribers } from "../protocol/subscribers.js";
import type { VariantPlan } from "./plan.js";

interface Sim extends SubscriberRecord {
  /** The first is the default. */
  readonly apns: readonly string[];
}

interface Format {
  readonly header?: string;
  readonly line: (sim: Sim) => string;
  /** Why the HSS could not take this SIM. */
  readonly refuse?: (sim: Sim) => string | undefined;
}

/** Open5GS and NextEPC both end at a subscriber with more. */
const APNS_MAX = 4;
const NO_PRE_EMPTION = 1;
const IPV4 = { open5gs: 1, nextepc: 0 };

const hexOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");
const digits = (value: number, count: number): string => value.toString(16).padStart(count, "0");
const long = (value: number): object => ({ $numberLong: String(value) });
const algorithmOf = ({ algorithm }: Sim): string => (algorithm === "xor" ? "xor" : "mil");
const arp = {
  priority_level: 8,
  pre_emption_capability: NO_PRE_EMPTION,
  pre_emption_vulnerability: NO_PRE_EMPTION,
};

/** These HSSs store the SQN that they will use next, not the last one. */
function mongoDocument(sim: Sim, rest: object): string {
  const { imsi, k, opc, amf, sqn } = sim;
  return JSON.stringify({
    imsi,
    security: { k: hexOf(k), opc: hexOf(opc), amf: digits(amf, 4), sqn: long(nextSqn(sqn)) },
    access_restriction_data: 32,
    subscriber_status: 0,
    network_access_mode: 2,
    subscribed_rau_tau_timer: 12,
    ...rest,
  });
}

function refuseForMongo({ algorithm, apns }: Sim): string | undefined {
  if (algorithm === "xor") return "uses the xor algorithm, and this HSS has only Milenage";
  return apns.length > APNS_MAX
    ? `uses over ${APNS_MAX} APNs, which this HSS cannot hold`
    : undefined;
}

const FORMATS = {
  csv: {
    header: "imsi,k,opc,amf,sqn,auth",
    line: (sim) =>
      [
        sim.imsi,
        hexOf(sim.k),
        hexOf(sim.opc),
        digits(sim.amf, 4),
        digits(sim.sqn, 12),
        algorithmOf(sim),
      ].join(),
  },
  srsepc: {
    header: "# Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc",
    line(sim) {
      const { imsi, k, opc, amf, sqn, qci = DEFAULT_QCI } = sim;
      const keys = [hexOf(k), "opc", hexOf(opc), digits(amf, 4), digits(nextSqn(sqn), 12)];
      return [`ue${imsi}`, algorithmOf(sim), imsi, ...keys, qci, "dynamic"].join();
    },
  },
  open5gs: {
    refuse: refuseForMongo,
    line(sim) {
      const gigabit = { value: 1, unit: 3 };
      const ambr = { downlink: gigabit, uplink: gigabit };
      const qos = { index: sim.qci ?? DEFAULT_QCI, arp };
      const session = sim.apns.map((name) => ({
        name,
        type: IPV4.open5gs,
        qos,
        ambr,
        pcc_rule: [],
      }));
      const slice = [{ sst: 1, default_indicator: true, session }];
      return mongoDocument(sim, { schema_version: 1, ambr, slice });
    },
  },
  nextepc: {
    refuse: refuseForMongo,
    line(sim) {
      const ambr = { downlink: long(1_024_000), uplink: long(1_024_000) };
      const qos = { qci: sim.qci ?? DEFAULT_QCI, arp };
      const pdn = sim.apns.map((apn) => ({ apn, type: IPV4.nextepc, qos, ambr, pcc_rule: [] }));
      return mongoDocument(sim, { ambr, pdn });
    },
  },
} satisfies Record<string, Format>;

export type SubscriberFormat = keyof typeof FORMATS;

function knows(subscribers: Subscribers<GroupSettings>, imsi: string): boolean {
  const index = subscribers.indexOf(imsi);
  return index !== undefined && subscribers.groupOf(index).provisioned !== false;
}

function isSame(one: SubscriberRecord, other: SubscriberRecord): boolean {
  return Buffer.compare(one.k, other.k) === 0 && Buffer.compare(one.opc, other.opc) === 0;
}

/** Each provisioned IMSI once, with every APN that its group uses in any variant. */
function* simsOf(plans: readonly VariantPlan[]): Generator<Sim> {
  const all = plans.map(({ network }) => new Subscribers(network.groups));
  const traffic = plans.flatMap((plan) => plan.traffic);
  const groups = plans.flatMap(({ network }) => network.groups);
  const apnsOf = ({ name, apn }: GroupSettings): string[] => [
    ...new Set([
      apn,
      ...groups.flatMap((group) => (group.name === name ? group.apn : [])),
      ...traffic.flatMap((entry) => (entry.group === name ? (entry.apn ?? []) : [])),
    ]),
  ];
  for (const [at, subscribers] of all.entries()) {
    for (let index = 0; index < subscribers.count; index++) {
      const record = subscribers.recordOf(index);
      if (!knows(subscribers, record.imsi)) continue;
      const earlier = all.slice(0, at).find((other) => knows(other, record.imsi));
      if (earlier === undefined) {
        yield { ...record, apns: apnsOf(subscribers.groupOf(index)) };
      } else if (!isSame(record, earlier.recordOf(earlier.indexOf(record.imsi) ?? 0))) {
        throw new InputError(
          `IMSI ${record.imsi} has different keys in two variants; choose one with --variant`,
        );
      }
    }
  }
}

/** Throws an `InputError` before the first line if any SIM does not fit the format. */
export function subscriberLines(
  plans: readonly VariantPlan[],
  name: SubscriberFormat,
): { readonly count: number; readonly lines: Iterable<string> } {
  const format: Format = FORMATS[name];
  let count = 0;
  for (const sim of simsOf(plans)) {
    const problem = format.refuse?.(sim);
    if (problem !== undefined)
      throw new InputError(`--format ${name}: IMSI ${sim.imsi} ${problem}`);
    count++;
  }
  function* lines(): Generator<string> {
    if (format.header !== undefined) yield `${format.header}\n`;
    for (const sim of simsOf(plans)) yield `${format.line(sim)}\n`;
  }
  return { count, lines: lines() };
}
