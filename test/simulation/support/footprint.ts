import assert from "node:assert/strict";
import { inspect } from "node:util";
import type { WatchedNetwork } from "./watched-network.js";

/** What one table may gain: a few entries for each device, and a few besides. */
const ENTRIES = { perDevice: 2, besides: 20 };

/** Measurements, the runtime and the blocks of idle devices have bounds of their own. */
const BOUNDED_ELSEWHERE = /^(Distribution|ImpairedLinks|InstrumentRegistry|Block)$/;

const isTable = (item: object) => item instanceof Map || item instanceof Set;

/** Each object with a path to it. */
function reachableFrom(root: object, enters: (item: object) => boolean): Map<object, string> {
  const paths = new Map([[root, ""]]);
  for (const [item, path] of paths) {
    for (const [key, child] of isTable(item) ? item.entries() : Object.entries(item)) {
      if (typeof child !== "object" || child === null || ArrayBuffer.isView(child)) continue;
      if (paths.has(child) || !enters(child)) continue;
      paths.set(child, `${path}/${typeof key === "object" ? "*" : key}`);
    }
  }
  return paths;
}

/** The Maps and Sets that `work` makes, which is the only way to those in a scheme's closures. */
function tablesMadeBy(work: () => void): object[] {
  const made: object[] = [];
  const real = { Map, Set };
  const construct = (Table: new (...args: unknown[]) => object, args: unknown[], target: never) =>
    made[made.push(Reflect.construct(Table, args, target)) - 1]!;
  for (const [name, Table] of Object.entries(real)) {
    Reflect.set(globalThis, name, new Proxy(Table as never, { construct }));
  }
  try {
    work();
  } finally {
    Object.assign(globalThis, real);
  }
  return made;
}

/** Starts a network, and later says whether any table or list of a node has grown with its input. */
export class Footprint {
  private readonly roots: Record<string, unknown>;
  private readonly before: Map<object, [path: string, size: number]>;

  constructor(private readonly watched: WatchedNetwork) {
    const { network, plan } = watched;
    const made = tablesMadeBy(() => network.start());
    const nodes = plan.nodes.map(({ name }) => [name, network.host(name).node]);
    const owned = reachableFrom(nodes, () => true);
    const others = made.filter((table) => !owned.has(table));
    this.roots = { ...Object.fromEntries(nodes), schemes: others };
    this.before = this.sizes();
  }

  expectNoGrowth(): void {
    const most = ENTRIES.besides + ENTRIES.perDevice * this.watched.devices;
    for (const [table, [path, size]] of this.sizes()) {
      const gain = size - (this.before.get(table)?.[1] ?? 0);
      if (gain <= most) continue;
      const last = inspect([...(table as unknown[])].at(-1), { depth: 1, breakLength: Infinity });
      assert.fail(`${path} has grown by ${gain} entries, such as ${last}`);
    }
  }

  private sizes(): Footprint["before"] {
    const sizes: Footprint["before"] = new Map();
    const isOwn = (item: object) => !BOUNDED_ELSEWHERE.test(item.constructor?.name);
    for (const [item, path] of reachableFrom(this.roots, isOwn)) {
      if (isTable(item) || Array.isArray(item)) sizes.set(item, [path, [...item].length]);
    }
    return sizes;
  }
}
