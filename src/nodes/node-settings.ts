import type { ConfiguredScheme } from "./hooks/scheme.js";
import type { BackEndName, NetworkSettings, TimeWindow, TrafficSource } from "./settings.js";

export type Role = "swarm" | "enb" | "shield" | "mme" | "app-server" | "control" | BackEndName;

export interface NodeSettings {
  readonly name: string;
  readonly role: Role;
  readonly network: NetworkSettings;
  readonly schemes: readonly ConfiguredScheme[];
  /** Empty except in a swarm or the app server. */
  readonly traffic: readonly TrafficSource[];
  /** For each of these, the group's requests that fall due in it are counted apart too. */
  readonly windows?: readonly (TimeWindow & { readonly group: string })[];
  /** The peers whose links lose nothing while they are up, so that nothing needs repeating. */
  readonly reliablePeers: readonly string[];
  /** Its eNodeBs are of any make, and on plain SCTP. */
  readonly facesStrangers?: boolean;
  /** What an eNodeB's tunnels name towards an external MME: its own IP address there. */
  readonly userPlaneAddress?: Uint8Array;
  /** The device whose messages are reported through `NodeEnv.trace`. */
  readonly traceImsi?: string;
}
