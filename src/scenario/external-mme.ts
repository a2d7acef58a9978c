// What a scenario cannot have beside `mme.address`, each with the way out.
import { InputError } from "../kernel/input-error.js";
import { formatAddress } from "./address.js";
import type { PlannedGroup } from "./groups.js";
import type { TrafficPlan, VariantPlan } from "./plan.js";
import type { MmeKeys } from "./schema/mme.js";
import type { NetworkKeys } from "./schema/network.js";
import type { WrittenScheme } from "./schemes.js";
import type { Field } from "./source/field.js";
import { impairmentOf } from "./topology/links.js";
import { BACK_ENDS } from "../nodes/settings.js";
import { isNamed } from "./back-ends.js";

const MODEL_KEYS = ["capacity", "queue", "costs", "order", "staleAfter", "retransmits"];
const KEYS_THAT_THE_MME_SETS = ["t3412", "relativeCapacity"];

function checkMmeKeys(mme: Field, { address, count }: MmeKeys): void {
  for (const field of MODEL_KEYS.map((key) => mme.at(key)).filter(({ isPresent }) => isPresent)) {
    field.error(
      "describes stormbed's own MME, but mme.address names an external one, whose limits the run " +
        "measures; remove one of the two",
    );
  }
  for (const field of KEYS_THAT_THE_MME_SETS.map((key) => mme.at(key))) {
    if (field.isPresent) field.warn("has no effect: set it in the external MME's configuration");
  }
  if (mme.at("count").isPresent && count !== address.length) {
    mme.at("count").error("a pool of external MMEs is a list in mme.address; remove count");
  }
  const written = address.map(formatAddress);
  const repeated = written.find((each, at) => written.indexOf(each) !== at);
  if (repeated !== undefined) mme.at("address").error(`has ${repeated} twice; remove one`);
}

function checkNetworkKeys(network: Field, keys: NetworkKeys): void {
  if (keys.wire === "protobuf" && network.at("wire").isPresent) {
    network.at("wire").error("an external MME speaks only 3gpp; remove this key, or mme.address");
  }
  if (keys.sites !== undefined) {
    network.at("sites").error("places stormbed's own MMEs; remove it, or mme.address");
  }
  if (Object.values(impairmentOf(keys, "s1")).some((amount) => amount > 0)) {
    network
      .at("links")
      .error(
        "S1 to an external MME is a real link, which stormbed does not impair; " +
          "name the other kinds of link one by one, and use tc netem for S1",
      );
  } else if (Object.values(impairmentOf(keys, "radio")).some((amount) => amount > 0)) {
    network
      .at("links")
      .warn("the devices time an external MME, so the radio's delay and loss count as the MME's");
  }
}

interface Written {
  readonly network: NetworkKeys;
  readonly mme: MmeKeys;
  readonly groups: readonly PlannedGroup[];
  /** For each group, the plan of each of its entries. */
  readonly traffic: readonly (readonly (TrafficPlan | undefined)[])[];
  readonly schemes: readonly WrittenScheme[];
}

export function checkExternalMme(root: Field, written: Written): void {
  checkMmeKeys(root.at("mme"), written.mme);
  checkNetworkKeys(root.at("network"), written.network);
  for (const field of BACK_ENDS.map((name) => root.at(name)).filter(isNamed)) {
    field.error(
      "serves stormbed's own MME, and an external one has its own; remove it, or mme.address",
    );
  }
  for (const [at, { traffic }] of written.groups.entries()) {
    for (const [entry, { field }] of traffic.entries()) {
      if (written.traffic[at]?.[entry]?.procedures.includes("trigger") !== true) continue;
      field.error(
        "only stormbed's own MME takes triggers; use do: service-request, or make the external " +
          "MME page a device by sending a packet to that device's IP address",
      );
    }
  }
  for (const { scheme, field } of written.schemes) {
    if (scheme.mme === undefined && scheme.control === undefined) continue;
    field.error(
      "has a part that runs in the MME, which an external MME cannot run; " +
        "add shield: {}, in which that part then runs",
    );
  }
}

/** Variants that run at the same time would load one MME together, and with the same SIMs. */
export function checkSideBySide(plans: readonly VariantPlan[]): void {
  const users = new Map<string, string>();
  for (const { variant, network } of plans) {
    for (const target of network.mmes.flatMap(({ address }) => address ?? []).map(formatAddress)) {
      const other = users.get(target);
      users.set(target, variant);
      if (other === undefined) continue;
      throw new InputError(
        `the variants ${other} and ${variant} would run side by side, and both load ${target}; ` +
          "choose one with --variant",
      );
    }
  }
}
