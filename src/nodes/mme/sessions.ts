import {
  freeBearerId,
  pdnOf,
  withBearer,
  withoutBearer,
  type Bearer,
} from "../../protocol/bearers.js";
import type {
  ActivateDefaultBearerRequest,
  EsmReject,
  NasBodies,
} from "../../protocol/messages/nas.js";
import { EsmCause } from "../../protocol/nas-values.js";
import type { Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import { defaultQciOf, erabOf } from "./erabs.js";
import type { NasPath } from "./nas-path.js";
import type { NasRequest } from "./request.js";
import type { UeContext, UeTable } from "./ue-table.js";
import type { BackEnds } from "./back-ends.js";

/** There is no user plane, so an address only has to differ between the UEs of one APN. */
const FIRST_ADDRESS = 0x0a_00_00_01;

const REJECT_OF: Partial<
  Record<NasRequest["procedure"], keyof NasBodies & `${"pdn" | "bearer"}${string}Reject`>
> = {
  "pdn-connect": "pdnConnectivityReject",
  "pdn-disconnect": "pdnDisconnectReject",
  "bearer-request": "bearerResourceAllocationReject",
};

export function ptiOf({ nas }: Pick<NasRequest, "nas">): number {
  if (nas.kind === "attachRequest") return nas.body.pdnConnectivityRequest.pti;
  return nas.body && "pti" in nas.body ? nas.body.pti : 0;
}

export function defaultBearerRequest(
  core: MmeCore,
  { device }: UeContext,
  { bearerId, apn }: Bearer,
  pti: number,
): ActivateDefaultBearerRequest {
  const qci = defaultQciOf(core, device);
  return { pti, bearerId, qci, apn, ipv4Address: FIRST_ADDRESS + device };
}

/** ESM: further PDN connections and dedicated bearers. */
export class Sessions {
  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
    private readonly connections: Connections,
    private readonly path: NasPath,
    private readonly backEnds: Pick<BackEnds, "createSession">,
    private readonly served: (ue: UeContext, request: NasRequest) => void,
  ) {}

  serve(connection: Connection, request: NasRequest): void {
    const { ue, step } = connection;
    if (ue === undefined || step.state !== "open") return this.core.messenger.discard("unexpected");
    const { nas } = request;
    const pdn = pdnOf(ue.bearers, request.apn ?? "");
    let esmCause: number | undefined;
    if (nas.kind === "pdnConnectivityRequest") {
      esmCause = this.connect(connection, request, ue, request.apn ?? "");
    } else if (pdn === undefined) {
      esmCause = EsmCause.invalidBearer;
    } else if (nas.kind === "bearerResourceAllocationRequest") {
      esmCause = this.allocate(connection, request, ue, pdn, nas.body.qci);
    } else {
      esmCause = this.disconnect(connection, request, ue, pdn);
    }
    if (esmCause !== undefined) this.reject(connection, request, { esmCause });
  }

  reject(connection: Connection, request: NasRequest, reject: Omit<EsmReject, "pti">): void {
    const kind = REJECT_OF[request.procedure];
    if (kind !== undefined) this.path.send(connection, kind, { ...reject, pti: ptiOf(request) });
  }

  /** The UE has accepted a bearer's activation or deactivation. */
  onAccept(connection: Connection, bearerId: number): void {
    const { step, ue } = connection;
    if (!("bearer" in step) || step.bearer.bearerId !== bearerId || ue === undefined) {
      return this.core.messenger.discard("unexpected");
    }
    const added = step.state === "activating";
    ue.bearers = added ? withBearer(ue.bearers, step.bearer) : withoutBearer(ue.bearers, bearerId);
    this.connections.rest(connection);
    this.served(ue, step.request);
  }

  /** A second connection to one APN replaces the first. Each of these returns its refusal. */
  private connect(connection: Connection, request: NasRequest, ue: UeContext, apn: string) {
    if (this.ues.bearersFor(apn) === undefined) return EsmCause.unknownApn;
    const bearerId = pdnOf(ue.bearers, apn)?.bearerId ?? freeBearerId(ue.bearers);
    if (bearerId === undefined) return EsmCause.bearerLimit;
    const bearer = { bearerId, linkedBearerId: bearerId, apn };
    const message = defaultBearerRequest(this.core, ue, bearer, ptiOf(request));
    this.activate(connection, request, ue, bearer, () =>
      this.path.seal(connection, "activateDefaultBearerRequest", message),
    );
    return undefined;
  }

  /** A PDN has one dedicated bearer at most, which a further request replaces. */
  private allocate(
    connection: Connection,
    request: NasRequest,
    ue: UeContext,
    pdn: Bearer,
    qci: number,
  ) {
    const dedicated = ue.bearers.find((bearer) => bearer !== pdn && bearer.apn === pdn.apn);
    const bearerId = dedicated?.bearerId ?? freeBearerId(ue.bearers);
    if (bearerId === undefined) return EsmCause.bearerLimit;
    const message = { pti: ptiOf(request), bearerId, linkedBearerId: pdn.bearerId, qci };
    this.activate(connection, request, ue, { ...pdn, bearerId }, () =>
      this.path.seal(connection, "activateDedicatedBearerRequest", message),
    );
    return undefined;
  }

  private disconnect(connection: Connection, request: NasRequest, ue: UeContext, bearer: Bearer) {
    const { bearerId } = bearer;
    if (withoutBearer(ue.bearers, bearerId).length === 0) return EsmCause.lastPdn;
    const message = { pti: ptiOf(request), bearerId, esmCause: EsmCause.regularDeactivation };
    this.connections.expect(connection, { state: "deactivating", request, bearer }, "T3495", () =>
      this.path.send(connection, "deactivateBearerRequest", message),
    );
    return undefined;
  }

  private activate(
    connection: Connection,
    request: NasRequest,
    ue: UeContext,
    bearer: Bearer,
    seal: () => Uint8Array,
  ): void {
    const transmit = (): void => {
      const { enb, enbUeId, mmeUeId } = connection;
      const setup = { enbUeId, mmeUeId, erabs: [erabOf(this.core, ue, bearer, seal())] };
      this.core.routes.send(enb, "erabSetupRequest", setup);
    };
    const session = { device: ue.device, apn: bearer.apn };
    this.backEnds.createSession({ connection, request }, session, (isCreated) => {
      const step = { state: "activating", request, bearer } as const;
      if (isCreated) return this.connections.expect(connection, step, "T3485", transmit);
      this.connections.rest(connection);
      this.reject(connection, request, { esmCause: EsmCause.networkFailure });
    });
  }
}
