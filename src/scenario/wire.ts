// What follows from a scenario's wire and links.
import type { NetworkSettings } from "../nodes/settings.js";
import type { Fault, LinkPlan } from "./plan.js";
import type { Field } from "./source/field.js";

/** Reports each part of the network that needs a message or field which its wire lacks. */
export function checkWire(root: Field, { wire, mmes, cells, groups }: NetworkSettings): void {
  if (wire === "protobuf") return;
  if (mmes.some(({ tier }) => tier !== "pool")) {
    root
      .at("network", "sites")
      .error(
        "sites relay S1 along their tree, which the 3GPP wire has no message for; " +
          "use network.wire: protobuf, or a pool with mme.count",
      );
  }
  if (cells.every(({ tac }) => tac === cells[0]?.tac)) return;
  for (const { name, moveEveryMs, holdMs } of groups) {
    if (moveEveryMs === undefined || holdMs === 0) continue;
    root
      .at("devices", name, "hold")
      .error(
        "a device that walks into another tracking area while connected needs an S1 handover, " +
          "which stormbed has only on protobuf; remove hold, use one tracking area, " +
          "or use network.wire: protobuf",
      );
  }
}

function mayLose({ from, to }: LinkPlan, fault: Fault): boolean {
  if ("node" in fault) return fault.kind === "pause" && [from, to].includes(fault.node);
  const isOnLink = fault.links.some((ends) => ends.includes(from) && ends.includes(to));
  return isOnLink && (fault.kind === "cut" || fault.loss > 0);
}

/**
 * The peers that `node` has over SCTP, with no loss that the scenario adds on top of it. Across a
 * shield, that must hold of both links.
 */
export function reliablePeersOf(
  node: string,
  links: readonly LinkPlan[],
  faults: readonly Fault[],
): string[] {
  const isReliable = (link: LinkPlan): boolean =>
    link.address !== undefined ||
    (link.transport === "sctp" && link.loss === 0 && !faults.some((fault) => mayLose(link, fault)));
  const toMmes = links.filter(({ kind }) => kind === "s1");
  const acrossShields = links.flatMap((link) => {
    const onward = link.kind === "shield" ? toMmes.find(({ from }) => from === link.to) : undefined;
    const isMine = onward !== undefined && (link.from === node || onward.to === node);
    return isMine && isReliable(link) && isReliable(onward) ? { ...link, to: onward.to } : [];
  });
  return [...links.filter((link) => link.from === node || link.to === node), ...acrossShields]
    .filter(isReliable)
    .map(({ from, to }) => (from === node ? to : from));
}
