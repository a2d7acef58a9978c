import type { NodeEnv } from "../../kernel/node.js";
import { plmnForNas } from "../../protocol/identities.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { Messenger } from "../common/messenger.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { MmeHooks } from "../hooks/mme.js";
import type { NodeSettings } from "../node-settings.js";
import { Attach } from "./attach.js";
import { Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import { Detach } from "./detach.js";
import { EnbTable } from "./enb-table.js";
import { Gate } from "./gate.js";
import { Handover } from "./handover.js";
import { Hss } from "./hss.js";
import { NasPath } from "./nas-path.js";
import { Paging } from "./paging.js";
import { Procedures } from "./procedures.js";
import { Registration } from "./registration.js";
import { RequestReader, type Request } from "./request.js";
import { Routes } from "./routes.js";
import { S1Inbox } from "./s1-inbox.js";
import { Sessions } from "./sessions.js";
import { Transactions } from "./transactions.js";
import { Transfer } from "./transfer.js";
import { UeTable, type UeContext } from "./ue-table.js";
import { WorkQueue } from "./work-queue.js";

export interface MmePieces {
  readonly core: MmeCore;
  readonly routes: Routes;
  readonly ues: UeTable;
  readonly connections: Connections;
  readonly enbs: EnbTable;
  readonly path: NasPath;
  readonly paging: Paging;
  readonly transactions: Transactions;
  readonly transfer: Transfer;
  readonly registration: Registration;
  readonly queue: WorkQueue;
  readonly gate: Gate;
  readonly s1: S1Inbox;
}

/** Builds the pieces of an MME, each from those before it. */
export function assemble(settings: NodeSettings, env: NodeEnv): MmePieces {
  const { network, name } = settings;
  const site = network.mmes.find((mme) => mme.name === name);
  if (site === undefined) throw new RangeError(`${name} is not an MME of this network`);
  const subscribers = new Subscribers(network.groups);
  const messenger = new Messenger(env);
  const routes = new Routes(network, site, messenger);
  const parts = new SchemeParts<MmeHooks>(settings, env, routes, subscribers);
  const plmn = plmnForNas(network.plmn);
  const core = { env, network, site, subscribers, plmn, messenger, routes, parts };

  const hss = new Hss(core);
  const ues = new UeTable(core);
  const connections = new Connections(core, ues);
  const enbs = new EnbTable(core, connections);
  const reader = new RequestReader(core, ues);
  const path = new NasPath(core, ues);

  const detach = new Detach(connections, path);
  const paging = new Paging(core, ues, enbs, detach);
  const served = (ue: UeContext, request: Request): void => {
    for (const { hooks } of parts.all) hooks.onServed?.(ue.device, request);
    paging.onConnected(ue);
  };
  const transactions = new Transactions(core);
  const transfer = new Transfer(core, routes, ues, connections, enbs, hss, reader, transactions);
  const registration = new Registration(core, ues, connections, path, transfer, served);
  const attach = new Attach(core, ues, connections, path, hss, registration);
  const sessions = new Sessions(core, ues, connections, path, served);
  const handover = new Handover(core, connections, enbs);
  const shared = { ues, connections, path, registration };
  const procedures = new Procedures(core, { ...shared, attach, sessions, detach, served });

  const queue = new WorkQueue(core);
  const gate = new Gate(core, queue, procedures);
  const s1 = new S1Inbox(core, { enbs, connections, reader, gate, path, procedures, handover });
  return { ...shared, core, routes, enbs, paging, transactions, transfer, queue, gate, s1 };
}
