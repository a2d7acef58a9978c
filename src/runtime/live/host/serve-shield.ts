import { createNode } from "../../../nodes/create-node.js";
import type { NodeSettings } from "../../../nodes/node-settings.js";
import type { MmeAddress } from "../../../nodes/settings.js";
import type { Address } from "../../../scenario/address.js";
import { EnbListener, ENBS_MAX } from "../s1/enb-listener.js";
import { MmeDialers } from "../s1/mme-dialers.js";
import { Standalone } from "./standalone.js";

export interface ShieldAddresses {
  readonly s1: MmeAddress;
  readonly http: Address;
}

/** Makes this process a planned shield, alone, between any eNodeBs and its external MME. */
export async function serveShield(
  planned: NodeSettings,
  { s1, http }: ShieldAddresses,
): Promise<void> {
  const address = planned.network.mmes[0]?.address;
  if (address === undefined) throw new RangeError("a shield alone needs an external MME");
  const reliablePeers = Array.from({ length: ENBS_MAX }, (_, at) => `enb-${at + 1}`);
  const settings = { ...planned, reliablePeers, facesStrangers: true };
  const host = new Standalone(settings.name);
  const enbs = new EnbListener(host.instruments, host.log, host.events);
  const mme = new MmeDialers(host.instruments, host.log, host.events);
  const sideOf = (peer: string): EnbListener | MmeDialers => (peer.includes("/") ? mme : enbs);
  const links = {
    send: (peer: string, message: Uint8Array): void => void sideOf(peer).send(peer, message),
    dialMme: (peer: string, name: string): void => mme.dial(peer, address, name),
    hangUp: (peer: string): void => sideOf(peer).hangUp(peer),
  };
  await enbs.listen(s1);
  host.start(links, (env) => createNode(settings, env));
  await host.serve({
    http,
    labels: { scenario: "shield", variant: "standalone", node: settings.name, role: settings.role },
    whyNotReady: () => mme.obstacle()?.message,
    close: () => Promise.all([enbs.close(), mme.close()]).then(() => undefined),
  });
}
