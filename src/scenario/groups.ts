import type { GroupSettings } from "../nodes/settings.js";
import type { Plmn } from "../protocol/identities.js";
import type { DataFiles } from "./data/data-files.js";
import { readSubscriberList } from "./data/subscriber-list.js";
import { allotImsis, type IdentityRequest } from "./identities.js";
import { limits } from "./limits.js";
import type { TrafficPlan } from "./plan.js";
import { groupSchema, type GroupKeys } from "./schema/group.js";
import type { NetworkKeys } from "./schema/network.js";
import { nameProblem } from "./schema/values.js";
import type { Field } from "./source/field.js";
import { readTrafficEntry, type TrafficEntry } from "./traffic/traffic.js";

/** T3417: how long a phone waits for a call to be set up. */
const LATE_AFTER_MS = 5_000;

/** How many of a trace's rows decide how its devices start. */
const TRACE_ROWS_JUDGED = 10_000;

export interface WrittenGroup {
  readonly field: Field;
  readonly keys: GroupKeys | undefined;
  readonly traffic: readonly TrafficEntry[];
}

export interface PlannedGroup {
  readonly field: Field;
  readonly settings: GroupSettings;
  /** Its subscriber list. */
  readonly keyFile?: string;
  readonly traffic: readonly TrafficEntry[];
}

type Identities = IdentityRequest & Pick<PlannedGroup, "keyFile">;

const EXAMPLE = "such as devices: { phones: { count: 100 } }";

export function readGroups(devices: Field): WrittenGroup[] {
  if (!devices.isPresent) devices.missing(`add a group of devices, ${EXAMPLE}`);
  if (devices.tree?.kind === "map" && devices.tree.entries.size === 0) {
    devices.error(`has no groups; add one, ${EXAMPLE}`);
  }
  return devices.children("map", limits.groups).map((field) => {
    const problem = field.name.includes(".")
      ? "a group's name cannot have a dot, which divides the paths of thresholds; use a dash"
      : nameProblem(field.name);
    if (problem !== undefined) field.error(problem);
    const keys = field.parse(groupSchema, ["count", "imsi", "subscribers"]);
    const isSized = field.at("count").isPresent || field.at("subscribers").isPresent;
    if (field.tree?.kind === "map" && !isSized) {
      field.at("count").missing("add the number of devices");
    }
    const entries = field.at("traffic").children("list", limits.trafficEntries);
    return { field, keys, traffic: entries.flatMap((entry) => readTrafficEntry(entry) ?? []) };
  });
}

/** Hands out the rows of each subscriber list to the groups that name it, one after another. */
class SubscriberLists {
  private readonly rowsTaken = new Map<string, number>();

  constructor(
    private readonly plmn: Plmn,
    private readonly files: DataFiles,
  ) {}

  identitiesOf(field: Field, { count, imsi, subscribers }: GroupKeys): Identities | undefined {
    if (subscribers === undefined) {
      return count === undefined ? undefined : { field, count, imsi, subscribers };
    }
    if (imsi !== undefined) {
      field.at("imsi").error("subscribers gives the IMSIs; remove one of the two");
    }
    const { plmn } = this;
    const list = field.at("subscribers");
    const keyFile = list.file(subscribers);
    const read = this.files.read(list, [keyFile, plmn], () => readSubscriberList(keyFile, plmn));
    if (read === undefined) return undefined;

    const taken = this.rowsTaken.get(keyFile) ?? 0;
    const left = read.records.length - taken;
    if (taken > 0 && (count ?? 1) > left) {
      const problem = `earlier groups take ${taken} of the file's ${read.records.length} subscribers, which leaves ${left}`;
      const fix = "give each group a count that fits, or add rows";
      field.at(count === undefined ? "subscribers" : "count").error(`${problem}; ${fix}`);
      return undefined;
    }
    if (count !== undefined && count > left) {
      const fix = "lower it, or remove it to take them all";
      field.at("count").error(`is more than the ${left} subscribers in the file; ${fix}`);
      return undefined;
    }
    const own = read.records.slice(taken, taken + (count ?? left));
    this.rowsTaken.set(keyFile, taken + own.length);
    return { field, count: own.length, imsi, subscribers: own, keyFile };
  }
}

function cellsOf(field: Field, keys: GroupKeys, cellCount: number): number[] {
  return (keys.cells ?? [{ first: 1, last: cellCount }]).flatMap(({ first, last }, index) => {
    if (first >= 1 && last <= cellCount) {
      return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
    }
    const fix = `network.cells is ${cellCount}, and they are numbered from 1`;
    field.at("cells", index).error(`there is no cell ${first < 1 ? first : last}; ${fix}`);
    return [];
  });
}

function checkMobility(field: Field, network: NetworkKeys): void {
  if (network.swarms > 1) field.error("moving devices need one swarm; set network.swarms to 1");
  if (network.cells === 1) field.error("there is no other cell to move to; raise network.cells");
}

/** The groups that have no errors. */
export function planGroups(
  written: readonly WrittenGroup[],
  network: NetworkKeys,
  defaultApn: string,
  files: DataFiles,
): PlannedGroup[] {
  const lists = new SubscriberLists(network.plmn, files);
  const groups = written.flatMap(({ field, keys, traffic }) => {
    const identities = keys && lists.identitiesOf(field, keys);
    return keys && identities ? [{ ...identities, keys, traffic }] : [];
  });
  const total = groups.reduce((sum, { count }) => sum + count, 0);
  if (total > limits.devices) {
    const limit = `more than the limit of ${limits.devices}; lower the counts`;
    groups.at(-1)?.field.at("count").error(`makes ${total} devices in all, ${limit}`);
  }
  const firstImsis = allotImsis(groups, network.plmn);

  return groups.map(({ field, keys, traffic, count, subscribers, keyFile }, index) => {
    const moves = keys.moveEvery !== Infinity;
    if (moves) checkMobility(field.at("moveEvery"), network);
    const earliest = traffic.toSorted((a, b) => a.keys.at - b.keys.at)[0];
    if (!keys.provisioned && keys.start === "idle") {
      field
        .at("start")
        .error("a SIM that the HSS does not know cannot be registered; use detached");
    }
    const isDetached = earliest?.keys.do === "attach" || !keys.provisioned;
    const settings: GroupSettings = {
      name: field.name,
      count,
      priority: keys.priority,
      start: keys.start ?? (isDetached ? "detached" : "idle"),
      firstImsi: firstImsis[index] ?? "",
      subscribers,
      cells: cellsOf(field, keys, network.cells),
      apn: keys.apn ?? defaultApn,
      retries: keys.retries,
      deadlineMs: keys.deadline,
      lateAfterMs: keys.lateAfter ?? (keys.priority === "low" ? Infinity : LATE_AFTER_MS),
      holdMs: keys.hold,
      trustPlainBackoff: keys.trustPlainBackoff,
      transmissionsMax: keys.transmissions,
      roaming: keys.roaming,
      moveEveryMs: moves ? keys.moveEvery : undefined,
      timers: keys.timers,
      ignores: keys.ignores,
      rebootAfterMs: keys.rebootAfter === Infinity ? undefined : keys.rebootAfter,
      provisioned: keys.provisioned,
    };
    return { field, settings, traffic, keyFile };
  });
}

function beginsWithAttaches(source: TrafficPlan): boolean {
  const seen = new Set<number>();
  const arrivals = source.arrivals();
  for (let row = 0; row < TRACE_ROWS_JUDGED; row++) {
    const next = arrivals.next();
    if (next.done) break;
    if (next.value.procedure !== "attach" && !seen.has(next.value.device)) return false;
    seen.add(next.value.device);
  }
  return seen.size > 0;
}

/** A trace in which every device first attaches says what `do: attach` does: they start detached. */
export function withStartOfTrace(
  group: PlannedGroup,
  traffic: readonly (TrafficPlan | undefined)[],
): PlannedGroup {
  const { field, settings } = group;
  if (settings.start === "detached" || field.at("start").isPresent) return group;
  const [earliest] = traffic.filter((source) => !!source).sort((a, b) => a.startMs - b.startMs);
  const attaches = earliest?.procedures.includes("attach") && beginsWithAttaches(earliest);
  return attaches ? { ...group, settings: { ...settings, start: "detached" } } : group;
}
