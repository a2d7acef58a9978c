import type { Node, NodeEnv } from "../kernel/node.js";
import type { Wire } from "../protocol/messages/wire.js";
import { wireNamed } from "../protocol/wires.js";
import { AppServer } from "./app-server/app-server.js";
import { withinLimits } from "./common/wire-limits.js";
import { ControlNode } from "./control/control-node.js";
import { Enb } from "./enb/enb.js";
import { Mme } from "./mme/mme.js";
import type { NodeSettings, Role } from "./node-settings.js";
import { Swarm } from "./ue/swarm.js";

const NODES: Record<Role, new (settings: NodeSettings, env: NodeEnv, wire: Wire) => Node> = {
  swarm: Swarm,
  enb: Enb,
  mme: Mme,
  "app-server": AppServer,
  control: ControlNode,
};

/** The one place that chooses a node's codecs. */
export function createNode(settings: NodeSettings, env: NodeEnv): Node {
  const { name, role, network } = settings;
  const wire = wireNamed(network.wire, settings.userPlaneAddress);
  return new NODES[role](
    settings,
    env,
    network.wire === "protobuf" ? wire : withinLimits(wire, name, env.log),
  );
}
