import { formatDuration } from "../kernel/units.js";
import { limits } from "./limits.js";
import type { Fault, LinkPlan } from "./plan.js";
import { faultSchemas } from "./schema/fault.js";
import { LINK_KINDS } from "./schema/network.js";
import type { Field } from "./source/field.js";
import { show, suggest } from "./source/suggest.js";
import { BACK_END_NODES, BACK_ENDS } from "../nodes/settings.js";

export interface FaultTargets {
  readonly nodes: readonly string[];
  readonly mmes: readonly string[];
  readonly links: readonly LinkPlan[];
  readonly durationMs: number;
  /** Whether `mmes` are external, and so not among `nodes`. */
  readonly isExternal: boolean;
}

const KINDS = Object.keys(faultSchemas) as (keyof typeof faultSchemas)[];
const ALL_KEYS = [
  ...new Set(Object.values(faultSchemas).flatMap(({ shape }) => Object.keys(shape))),
];

function isAmong(field: Field, name: string, known: readonly string[]): boolean {
  if (known.includes(name)) return true;
  const backEnd = BACK_ENDS.find((each) => BACK_END_NODES[each] === name);
  const fix = backEnd === undefined ? suggest(name, known) : `add ${backEnd}: {} to the scenario`;
  field.error(`this network has no ${show(name)}; ${fix}`);
  return false;
}

function linksOf(
  field: Field,
  target: string | readonly string[],
  { nodes: own, mmes, links }: FaultTargets,
): [string, string][] {
  const nodes = [...new Set([...own, ...mmes])];
  const isOne = typeof target === "string";
  const names = isOne ? [target] : target;
  const known = isOne ? [...LINK_KINDS, ...nodes] : nodes;
  if (!names.map((name) => isAmong(field, name, known)).every(Boolean)) return [];
  // The way from an eNodeB to a shielded MME is its link to that shield.
  const ends = [
    ...names,
    ...links.flatMap(({ kind, from, to }) => {
      const isShield = links.some((other) => other.kind === "shield" && other.to === from);
      return kind === "s1" && isShield && names.includes(to) ? from : [];
    }),
  ];
  const chosen = links.filter(({ kind, from, to }) =>
    isOne ? [kind, from, to].includes(target) : names.includes(from) && ends.includes(to),
  );
  if (chosen.length === 0) {
    const what = isOne ? `${target} links` : `link between ${names.join(" and ")}`;
    field.error(`this network has no ${what}; stormbed check lists its links`);
  }
  if (chosen.some(({ address }) => address !== undefined)) {
    field.error(
      "S1 to an external MME is a real link, which stormbed does not cut or impair; " +
        "name other links, or use nftables or tc netem",
    );
  }
  return chosen.map(({ from, to }) => [from, to]);
}

/** The nodes whose capacity a fault changes. */
function serversOf(
  fault: Field,
  { node, mme }: { readonly node?: string; readonly mme?: string },
  { nodes, mmes }: FaultTargets,
): readonly string[] {
  const name = node ?? mme;
  if (name === undefined) return mmes;
  const field = fault.at(node === undefined ? "mme" : "node");
  const servers = [...mmes, ...Object.values(BACK_END_NODES).filter((one) => nodes.includes(one))];
  if (servers.includes(name) || !nodes.includes(name)) {
    return isAmong(field, name, servers) ? [name] : [];
  }
  field.error(`${name} has no capacity; name an MME, hss-1 or gateway-1`);
  return [];
}

/** Without `targets`, only the keys are checked. */
function readFault(field: Field, targets: FaultTargets | undefined): Fault[] {
  const [kind, ...others] = KINDS.filter((key) => field.at(key).isPresent);
  if (kind === undefined || others.length > 0) {
    field.rejectKeysOtherThan(ALL_KEYS);
    const example = "{ at: 10s, restart: mme-1, down: 2s }";
    field.error(`a fault has exactly one of ${KINDS.join(", ")}, as in ${example}`);
    return [];
  }
  const keys = field.parse<ReturnType<(typeof faultSchemas)[typeof kind]["parse"]>>(
    faultSchemas[kind],
  );
  if (keys === undefined || targets === undefined) return [];
  if (keys.at >= targets.durationMs) field.at("at").warn("is not before the end of the run");
  const time = { atMs: keys.at, forMs: "down" in keys ? keys.down : keys.for };
  const target = field.at(kind);

  if ("restart" in keys || "pause" in keys) {
    const [what, node] =
      "restart" in keys ? (["restart", keys.restart] as const) : (["pause", keys.pause] as const);
    if (targets.isExternal && targets.mmes.includes(node)) {
      if (what === "pause") target.error("an external MME cannot be paused; use restart");
      else if (time.forMs > 0) {
        const fix = "remove this key, and put any wait into the command of --restart-mme";
        field.at("down").error(`an external MME is down for as long as its restart takes; ${fix}`);
      }
      return [{ ...time, kind: what, node }];
    }
    return isAmong(target, node, [...new Set([...targets.nodes, ...targets.mmes])])
      ? [{ ...time, kind: what, node }]
      : [];
  }
  if ("cut" in keys) return [{ ...time, kind: "cut", links: linksOf(target, keys.cut, targets) }];
  if ("impair" in keys) {
    if ((keys.delay ?? keys.jitter ?? keys.loss) === undefined) {
      target.error("changes nothing; add delay, jitter or loss");
    }
    const { delay: delayMs = 0, jitter: jitterMs = 0, loss = 0 } = keys;
    const links = linksOf(target, keys.impair, targets);
    return [{ ...time, kind: "impair", links, delayMs, jitterMs, loss }];
  }
  if (targets.isExternal)
    target.error("an external MME's capacity cannot be set; remove this fault");
  if (keys.mme !== undefined && keys.node !== undefined) {
    field.at("mme").error("says the same as node; remove one of the two");
  }
  return serversOf(field, keys, targets).map((node) => ({
    ...time,
    kind: "capacity",
    node,
    capacityPerSecond: keys.capacity,
  }));
}

/** In order of time. */
export function planFaults(list: Field, targets: FaultTargets | undefined): Fault[] {
  const faults = list
    .children("list", limits.faults)
    .flatMap((field) => readFault(field, targets).map((fault) => ({ field, fault })))
    .sort((a, b) => a.fault.atMs - b.fault.atMs);
  const awayUntilMs = new Map<string, number>();
  for (const { field, fault } of faults) {
    if (fault.kind !== "restart" && fault.kind !== "pause") continue;
    const untilMs = awayUntilMs.get(fault.node) ?? 0;
    if (fault.atMs < untilMs) {
      const until = untilMs === Infinity ? "the end" : formatDuration(untilMs);
      field
        .at("at")
        .error(`${fault.node} is down or paused until ${until}; move or shorten a fault`);
    }
    awayUntilMs.set(fault.node, Math.max(untilMs, fault.atMs + fault.forMs));
  }
  return faults.map(({ fault }) => fault);
}
