import type { Node, NodeEnv } from "../kernel/node.js";
import { AppServer } from "./app-server/app-server.js";
import { ControlNode } from "./control/control-node.js";
import { Enb } from "./enb/enb.js";
import { Mme } from "./mme/mme.js";
import type { NodeSettings, Role } from "./node-settings.js";
import { Swarm } from "./ue/swarm.js";

const NODES: Record<Role, new (settings: NodeSettings, env: NodeEnv) => Node> = {
  swarm: Swarm,
  enb: Enb,
  mme: Mme,
  "app-server": AppServer,
  control: ControlNode,
};

export function createNode(settings: NodeSettings, env: NodeEnv): Node {
  return new NODES[settings.role](settings, env);
}
