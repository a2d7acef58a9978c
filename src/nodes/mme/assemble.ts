import type { NodeEnv } from "../../kernel/node.js";
import { plmnIdOf } from "../../protocol/identities.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { Messenger } from "../common/messenger.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { MmeHooks } from "../hooks/mme.js";
import { mmeMetrics } from "../metrics.js";
import type { NodeSettings } from "../node-settings.js";
import { Attach } from "./attach.js";
import { Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import { Detach } from "./detach.js";
import { EnbTable } from "./enb-table.js";
import { AdmissionControl } from "../admission/admission-control.js";
import { Handover } from "./handover.js";
import { BackEnds } from "./back-ends.js";
import { NasPath } from "./nas-path.js";
import { Paging } from "./paging.js";
import { Procedures } from "./procedures.js";
import { Registration } from "./registration.js";
import { RequestReader, type NasRequest } from "./request.js";
import { Routes } from "./routes.js";
import { S1Inbox } from "./s1-inbox.js";
import { Sessions } from "./sessions.js";
import { Transactions } from "./transactions.js";
import { Transfer } from "./transfer.js";
import { UeTable, type UeContext } from "./ue-table.js";
import { WorkQueue } from "../admission/work-queue.js";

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
  readonly backEnds: BackEnds;
  readonly queue: WorkQueue;
  readonly admission: AdmissionControl<NasRequest>;
  readonly s1: S1Inbox;
}

/** Builds the pieces of an MME, each from those before it. */
export function assemble(settings: NodeSettings, env: NodeEnv, wire: Wire): MmePieces {
  const { network, name } = settings;
  const site = network.mmes.find((mme) => mme.name === name);
  if (site === undefined) throw new RangeError(`${name} is not an MME of this network`);
  const subscribers = new Subscribers(network.groups);
  const messenger = new Messenger(env);
  const routes = new Routes(network, site, messenger, wire);
  const parts = new SchemeParts<MmeHooks>(settings, env, routes, subscribers);
  const plmn = plmnIdOf(network.plmn);
  const core = { env, network, site, subscribers, plmn, wire, messenger, routes, parts };

  const ues = new UeTable(core);
  const connections = new Connections(core, ues);
  const backEnds = new BackEnds(core, connections);
  const enbs = new EnbTable(core, connections, settings.reliablePeers);
  const reader = new RequestReader(core, ues);
  const path = new NasPath(core, ues);

  const detach = new Detach(connections, path);
  const paging = new Paging(core, ues, enbs, detach);
  const served = (ue: UeContext, request: NasRequest): void => {
    for (const { hooks } of parts.all) hooks.onServed?.(ue.device, request);
    paging.onConnected(ue);
  };
  const transactions = new Transactions(core);
  const transfer = new Transfer(
    core,
    routes,
    ues,
    connections,
    enbs,
    backEnds,
    reader,
    transactions,
  );
  const registration = new Registration(core, ues, connections, path, transfer, served);
  const attach = new Attach(core, ues, connections, path, backEnds, registration);
  const sessions = new Sessions(core, ues, connections, path, backEnds, served);
  const handover = new Handover(core, connections, enbs);
  const shared = { ues, connections, path, registration };
  const procedures = new Procedures(core, { ...shared, attach, sessions, detach, served });

  const queue = new WorkQueue(env, network.mme, mmeMetrics, () => {
    for (const { hooks } of parts.all) hooks.onQueueChange?.();
  });
  const { clock, instruments } = env;
  const { costs } = network.mme;
  const admission = new AdmissionControl(
    { node: name, clock, instruments, metrics: mmeMetrics, parts, costs, queue },
    procedures,
  );
  const s1 = new S1Inbox(core, {
    enbs,
    connections,
    reader,
    admission,
    queue,
    path,
    procedures,
    handover,
  });
  return {
    ...shared,
    core,
    routes,
    enbs,
    paging,
    transactions,
    transfer,
    backEnds,
    queue,
    admission,
    s1,
  };
}
