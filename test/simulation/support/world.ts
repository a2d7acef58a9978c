import { InputError } from "../../../src/kernel/input-error.js";
import { Random } from "../../../src/kernel/random.js";
import { PRIORITIES, PROCEDURES } from "../../../src/nodes/settings.js";
import { parseScenario } from "../../../src/scenario/load.js";
import type { VariantPlan } from "../../../src/scenario/plan.js";
import { builtInSchemes } from "../../../src/schemes/built-in.js";
import { SCHEME_OPTIONS } from "./scheme-options.js";

/** Load, walks and faults all end by `stormMs`. The calm outlasts any back-off and T3402. */
export const TIMELINE = { stormMs: 40_000, calmMs: 2_100_000, roundMs: 120_000 };

export type Section = Record<string, unknown>;

export interface Group extends Section {
  count: number;
  traffic: Section[];
}

/** A scenario, as its file would have it. */
export interface Draft extends Section {
  seed: number;
  network: Section & { cells: number };
  devices: Record<string, Group>;
  schemes: Section;
}

export class Dice extends Random {
  of<Item>(...items: Item[]): Item {
    return this.pick(items) as Item;
  }

  /** Undefined leaves a key at its default. */
  maybe<Item>(chance: number, ...items: Item[]): Item | undefined {
    return this.chance(chance) ? this.of(...items) : undefined;
  }

  list<Item>(least: number, most: number, draw: (at: number) => Item): Item[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, at) => draw(at));
  }

  /** Often on a whole second, so that events coincide. */
  timeMs(belowMs: number): number {
    return this.chance(0.4) ? 1_000 * this.below(belowMs / 1_000) : this.below(belowMs);
  }
}

function drawNetwork(dice: Dice): Draft["network"] {
  const cells = dice.of(1, 2, 2, 3, 4);
  const contention = {
    slot: dice.of("5ms", "20ms", "20ms", "50ms"),
    preambles: dice.of(2, 8, 54),
    collision: dice.of("capture", "all-fail"),
    grants: dice.of<unknown>(1, 15, "unlimited"),
    transmissions: dice.of<unknown>(10, 10, "unlimited"),
    detection: dice.maybe(0.2, "ramping"),
    modificationPeriod: dice.maybe(0.2, "640ms"),
  };
  return {
    cells,
    trackingAreas: dice.of(1, cells, cells === 4 ? 2 : 1),
    swarms: cells > 1 ? dice.of(1, 1, 2) : 1,
    radio: dice.chance(0.4) ? { model: "ideal" } : contention,
    paging: { cycle: dice.of("320ms", "640ms"), records: dice.of(1, 16) },
    links: { delay: dice.of("0ms", "1ms", "10ms", "40ms"), jitter: dice.maybe(0.4, "2ms", "20ms") },
    sites: dice.maybe(0.3, {}, { sgw: { mmes: 2 }, pgw: { mmes: 2 } }),
    idSpace: dice.maybe(0.2, 64),
  };
}

function drawTraffic(dice: Dice): Section {
  const procedure = dice.of(...PROCEDURES, "attach", "service-request", "tau", "trigger");
  const atMs = dice.timeMs(TIMELINE.stormMs / 2);
  const over = `${1_000 + dice.timeMs(TIMELINE.stormMs / 2 - 1_000)}ms`;
  const shape = dice.of<Section>(
    { shape: "instant" },
    { shape: "instant", every: "4s", times: 3 },
    { shape: dice.of("uniform", "beta"), over },
    { shape: dice.of("constant", "poisson", "ramp"), rate: dice.of("0.5/s", "2/s"), over },
    { shape: dice.of("periodic", "exponential"), period: "5s", over },
  );
  return {
    do: procedure,
    at: `${atMs}ms`,
    ...shape,
    apn: /pdn|bearer/.test(procedure) ? dice.maybe(0.7, "ims") : undefined,
    priority: procedure === "trigger" ? undefined : dice.maybe(0.15, ...PRIORITIES),
  };
}

function drawGroup(dice: Dice, mayMove: boolean): Group {
  return {
    count: 1 + dice.below(6),
    priority: dice.of(...PRIORITIES, "low", "low", "normal"),
    start: dice.of("idle", "detached"),
    hold: dice.maybe(0.4, "300ms", "5s"),
    retries: dice.maybe(0.2, 0, 2),
    deadline: dice.maybe(0.15, "8s"),
    trustPlainBackoff: dice.chance(0.5),
    moveEvery: mayMove ? dice.maybe(0.4, "3s", "10s") : undefined,
    traffic: dice.list(1, 3, () => drawTraffic(dice)),
  };
}

export function drawOptions(dice: Dice, scheme: string): object {
  return dice.of({}, ...(SCHEME_OPTIONS[scheme] ?? []));
}

function drawSchemes(dice: Dice, hasSites: boolean): Section {
  // Some schemes need sites, so a tree gets more draws, of which more are refused.
  const drawn = dice.list(hasSites ? 1 : 0, hasSites ? 4 : 3, () => dice.of(...builtInSchemes));
  return Object.fromEntries(drawn.map(({ name }) => [name, drawOptions(dice, name)]));
}

/** A small network with its load and schemes, but no faults. */
export function drawScenario(dice: Dice, seed: number): Draft {
  const network = drawNetwork(dice);
  const fits3gpp = network.sites === undefined && network.trackingAreas === 1;
  network.wire = fits3gpp && seed % 3 === 2 ? "3gpp" : "protobuf";
  network.transport = seed % 5 < 2 ? "sctp" : "udp";
  network.ciphering = seed % 7 === 0 ? "eea0" : "eea2";
  const mayMove = network.cells > 1 && network.swarms === 1;
  const groups = dice.list(1, 3, (at) => [`group-${at + 1}`, drawGroup(dice, mayMove)] as const);
  return {
    seed,
    duration: "3h",
    sampleEvery: "1h",
    network,
    mme: {
      count: network.sites ? undefined : dice.of(1, 1, 2, 3),
      capacity: dice.of("3/s", "10/s", "100/s", "unlimited"),
      queue: dice.of(3, 10, 100),
      costs: { followUp: dice.maybe(0.15, 0.1), reject: dice.maybe(0.15, 0.2) },
      t3412: dice.of("unlimited", "unlimited", "unlimited", "30min"),
      apns: ["internet", "ims"],
    },
    devices: Object.fromEntries(groups),
    schemes: drawSchemes(dice, network.sites !== undefined),
  };
}

/** Each device once, 2 s apart and one group after another, so that nothing is overloaded. */
export function addRound(groups: Group[], what: Section, atMs: number): void {
  let fromMs = atMs;
  for (const { count, traffic } of groups) {
    const over = `${2 * count}s`;
    traffic.push({ ...what, shape: "constant", rate: "0.5/s", at: `${fromMs}ms`, over });
    fromMs += 2_000 * count;
  }
}

/** With an even seed, nodes pack every idle device, as they do in a large network. */
export async function planOf(draft: Draft): Promise<VariantPlan> {
  const plan = (await parseScenario(JSON.stringify(draft))).variants[0]!;
  if (draft.seed % 2 === 1) return plan;
  const network = { ...plan.network, unpackedMax: 0 };
  return { ...plan, network, nodes: plan.nodes.map((node) => ({ ...node, network })) };
}

/** Takes the schemes that the loader refuses out of the draft. Any other error is thrown. */
export async function planWithAllowedSchemes(draft: Draft): Promise<VariantPlan> {
  for (;;) {
    try {
      return await planOf(draft);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const named = Object.keys(draft.schemes).findLast((name) =>
        new RegExp(`schemes\\.${name}[:.]`).test(error.message),
      );
      if (named === undefined) throw error;
      delete draft.schemes[named];
    }
  }
}
