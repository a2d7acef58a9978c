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
import { enbBeforeShield, mmeBehindShield } from "./common/beside-shield.js";
import { hasShield } from "./settings.js";
import { Shield } from "./shield/shield.js";
import { Gateway } from "./back-end/gateway.js";
import { Hss } from "./back-end/hss.js";

const NODES: Record<Role, new (settings: NodeSettings, env: NodeEnv, wire: Wire) => Node> = {
  swarm: Swarm,
  enb: Enb,
  shield: Shield,
  mme: Mme,
  "app-server": AppServer,
  control: ControlNode,
  hss: Hss,
  gateway: Gateway,
};

/** The one place that chooses a node's codecs. */
export function createNode(settings: NodeSettings, env: NodeEnv): Node {
  const { name, role, network } = settings;
  const wire = wireNamed(network.wire, settings.userPlaneAddress);
  const guarded = network.wire === "protobuf" ? wire : withinLimits(wire, name, env.log);
  const create = (own: NodeEnv): Node => new NODES[role](settings, own, guarded);
  if (hasShield(network) && role === "enb") return enbBeforeShield(settings, env, create);
  if (hasShield(network) && role === "mme") return mmeBehindShield(settings, env, create);
  return create(env);
}
