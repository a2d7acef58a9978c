import type { Node, NodeEnv } from "../../../kernel/node.js";
import { createNode } from "../../../nodes/create-node.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import { BACK_END_NODES, BACK_ENDS } from "../../../nodes/settings.js";

/** An MME that runs alone, with the scenario's HSS and gateway in its own process. */
export function mmeWithBackEnds(settings: NodeSettings, env: NodeEnv): Node {
  const nodes = new Map<string, Node>();
  const envOf = (from: string): NodeEnv => ({
    ...env,
    links: {
      send(peer, message) {
        const node = nodes.get(peer);
        if (node === undefined) env.links.send(peer, message);
        else env.clock.after(0, () => node.receive(from, message));
      },
    },
  });
  for (const role of BACK_ENDS.filter((each) => settings.network[each])) {
    const name = BACK_END_NODES[role];
    nodes.set(name, createNode({ ...settings, name, role, schemes: [] }, envOf(name)));
  }
  const mme = createNode(settings, envOf(settings.name));
  nodes.set(settings.name, mme);
  return mme;
}
