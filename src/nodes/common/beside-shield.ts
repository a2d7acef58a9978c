// An eNodeB and an MME behave the same with a shield between them. These stand between each of them
// and its links, so that they see each other as their peers.
import type { Node, NodeEnv } from "../../kernel/node.js";
import { decodeFrame, encodeFrame } from "../../protocol/shield-frames.js";
import type { NodeSettings } from "../node-settings.js";

type Create = (env: NodeEnv) => Node;
type LinkSide = Pick<Node, "receive" | "peerUp" | "peerDown">;

function withLinkSide(node: Node, side: LinkSide): Node {
  return {
    ...side,
    isReady: () => node.isReady(),
    isSettled: () => node.isSettled(),
    start: (options) => node.start(options),
    setCapacity: (perSecond) => node.setCapacity?.(perSecond),
    obstacle: () => node.obstacle?.(),
  };
}

export function enbBeforeShield({ network }: NodeSettings, env: NodeEnv, create: Create): Node {
  const shieldOf = new Map(network.mmes.map(({ name, shield = name }) => [name, shield]));
  const mmeOf = new Map([...shieldOf].map(([mme, shield]) => [shield, mme]));
  const send = (peer: string, message: Uint8Array): void =>
    env.links.send(shieldOf.get(peer) ?? peer, message);
  const enb = create({ ...env, links: { send } });
  return withLinkSide(enb, {
    peerUp: (peer) => enb.peerUp(mmeOf.get(peer) ?? peer),
    peerDown: (peer) => enb.peerDown(mmeOf.get(peer) ?? peer),
    receive(peer, message) {
      const mme = mmeOf.get(peer);
      if (mme === undefined || decodeFrame(message)?.type !== "close") {
        return enb.receive(mme ?? peer, message);
      }
      enb.peerDown(mme);
      enb.peerUp(mme);
    },
  });
}

export function mmeBehindShield(
  { network, name }: NodeSettings,
  env: NodeEnv,
  create: Create,
): Node {
  const shield = network.mmes.find((site) => site.name === name)?.shield;
  const cellOf = new Map(network.cells.map(({ enb, id }) => [enb, id]));
  const send = (peer: string, message: Uint8Array): void => {
    const cell = cellOf.get(peer);
    if (cell === undefined || shield === undefined) env.links.send(peer, message);
    else env.links.send(shield, encodeFrame("message", cell, message));
  };
  const mme = create({ ...env, links: { send } });
  return withLinkSide(mme, {
    peerUp: (peer) => mme.peerUp(peer),
    peerDown(peer) {
      for (const each of peer === shield ? cellOf.keys() : [peer]) mme.peerDown(each);
    },
    receive(peer, message) {
      const frame = peer === shield ? decodeFrame(message) : undefined;
      const enb = frame && network.cells[frame.cell - 1]?.enb;
      if (frame === undefined || enb === undefined) mme.receive(peer, message);
      else if (frame.type === "message") mme.receive(enb, frame.message);
      // An association that opens has replaced the last one.
      else mme.peerDown(enb);
    },
  });
}
