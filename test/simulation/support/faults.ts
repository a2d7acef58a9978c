import type { VariantPlan } from "../../../src/scenario/plan.js";
import { type Dice, type Section, TIMELINE } from "./world.js";

/** Either side of the 5 s after which a link is reported down. */
const LENGTHS_MS = [1, 200, 2_000, 4_900, 5_000, 8_000, 15_000];

/** Faults of every kind, all over by the end of the storm. */
export function drawFaults(dice: Dice, { nodes, links }: VariantPlan): Section[] {
  const names = nodes.map(({ name }) => name);
  const mmes = names.filter((name) => name.startsWith("mme"));
  const servers = names.filter((name) => /^(mme|hss|gateway)/.test(name));
  const outages: { node: string; atMs: number; endMs: number }[] = [];
  const someLinks = () => {
    const { from, to, kind } = dice.of(...links);
    return dice.of<unknown>([from, to], [from, to], from, to, kind);
  };
  const faults = dice.list(0, 5, (): Section[] => {
    const forMs = dice.of(...LENGTHS_MS);
    const atMs = dice.timeMs(TIMELINE.stormMs - forMs);
    const when = { at: `${atMs}ms`, for: `${forMs}ms` };
    const kind = dice.of("restart", "restart", "pause", "cut", "impair", "capacity");
    if (kind === "cut") return [{ ...when, cut: someLinks() }];
    if (kind === "capacity") {
      return [
        { ...when, capacity: dice.of("0.5/s", "2/s", "unlimited"), node: dice.of(...servers) },
      ];
    }
    if (kind === "impair") {
      const delay = dice.of("0ms", "50ms", "2s");
      const jitter = dice.maybe(0.3, "500ms");
      return [{ ...when, impair: someLinks(), delay, jitter, loss: dice.of(0.02, 0.3, 0.9) }];
    }
    const node = dice.of(...names, ...mmes);
    const endMs = atMs + forMs;
    const overlaps = outages.some((o) => o.node === node && o.atMs <= endMs && atMs <= o.endMs);
    if (overlaps) return [];
    outages.push({ node, atMs, endMs });
    if (kind === "pause") return [{ ...when, pause: node }];
    return [{ at: when.at, restart: node, down: dice.of("0s", when.for, when.for) }];
  });
  const loss = dice.maybe(0.3, 0.01, 0.05, 0.2);
  const kinds = loss === undefined ? [] : [...new Set(links.map(({ kind }) => kind))];
  const lossy = kinds.map((impair) => ({ at: "0s", for: `${TIMELINE.stormMs}ms`, impair, loss }));
  return [...faults.flat(), ...lossy];
}
