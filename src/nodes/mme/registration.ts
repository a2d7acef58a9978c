import { MME_GROUP } from "../../protocol/identities.js";
import { S1Cause } from "../../protocol/messages/s1.js";
import { EmmCause } from "../../protocol/nas-values.js";
import { encodeT3412, type T3412Fields } from "../../protocol/timers.js";
import type { Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { NasPath } from "./nas-path.js";
import type { NasRequest } from "./request.js";
import { defaultBearerRequest, ptiOf } from "./sessions.js";
import type { Transfer } from "./transfer.js";
import type { UeContext, UeTable } from "./ue-table.js";

/** Tracking area updates, and the end that they share with an attach: placement, then accept. */
export class Registration {
  readonly otherMmes: readonly string[];
  private readonly t3412: T3412Fields;

  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
    private readonly connections: Connections,
    private readonly path: NasPath,
    private readonly transfer: Transfer,
    private readonly served: (ue: UeContext, request: NasRequest) => void,
  ) {
    const { network, site } = core;
    this.otherMmes = network.mmes.filter((mme) => mme !== site).map(({ name }) => name);
    this.t3412 = encodeT3412(network.mme.t3412Ms);
  }

  leastLoadedCode(): number {
    return this.core.site.codes.reduce((least, code) =>
      this.ues.count(code) < this.ues.count(least) ? code : least,
    );
  }

  serveUpdate(connection: Connection, request: NasRequest): void {
    const ue = this.path.verify(request);
    if (ue !== undefined) {
      this.connections.bind(connection, ue);
      ue.tac = request.initial.tac;
      return this.conclude(connection, request, ue);
    }
    this.transfer.fetch(connection, request, this.leastLoadedCode(), (fetched) => {
      if (fetched !== undefined) return this.accept(connection, request, fetched);
      const emmCause = EmmCause.identityNotDerived;
      this.path.send(connection, "trackingAreaUpdateReject", { emmCause });
      this.connections.release(connection, S1Cause.normalRelease);
    });
  }

  /** Lets a scheme choose the MME that is to hold the UE. That one accepts the request. */
  conclude(connection: Connection, request: NasRequest, ue: UeContext): void {
    const code = this.place(request, ue);
    if (this.ues.hosts(code)) this.ues.move(ue, code);
    const keep = (): void => this.accept(connection, request, ue);
    if (ue.mmeCode === code) keep();
    else this.transfer.delegate(connection, request, ue, code, keep);
  }

  accept(connection: Connection, request: NasRequest, ue: UeContext): void {
    const { plmn } = this.core;
    const { mmeCode, mTmsi } = ue;
    const { nas, sTmsi } = request;
    const renamed = !ue.confirmed || sTmsi?.mmeCode !== mmeCode || sTmsi.mTmsi !== mTmsi;
    const [bearer] = nas.kind === "attachRequest" ? ue.bearers : [];
    const accept = {
      t3412: this.t3412.t3412,
      t3412Extended: this.t3412.t3412Extended,
      tais: [{ plmn, tac: ue.tac }],
      guti: renamed ? { plmn, mmeGroup: MME_GROUP, mmeCode, mTmsi } : undefined,
      takesExtendedServiceRequest: true,
      activateDefaultBearerRequest:
        bearer && defaultBearerRequest(this.core, ue, bearer, ptiOf(request)),
    };
    const kind = bearer === undefined ? "trackingAreaUpdateAccept" : "attachAccept";
    const transmit = (): void => {
      if (!wantsBearers(request)) return this.path.send(connection, kind, accept);
      this.path.setUpContext(connection, ue, this.path.seal(connection, kind, accept));
    };
    if (renamed) {
      return this.connections.expect(
        connection,
        { state: "accepting", request },
        "T3450",
        transmit,
      );
    }
    transmit();
    this.finish(connection, request, ue);
  }

  /** An Attach Complete or a Tracking Area Update Complete. */
  onComplete(connection: Connection): void {
    const { step, ue, staleAt = [] } = connection;
    if (step.state !== "accepting" || ue === undefined) {
      return this.core.messenger.discard("unexpected");
    }
    this.ues.confirm(ue);
    for (const mme of staleAt) this.transfer.cancelLocation(mme, ue);
    connection.staleAt = undefined;
    this.finish(connection, step.request, ue);
  }

  private finish(connection: Connection, request: NasRequest, ue: UeContext): void {
    this.connections.rest(connection);
    this.served(ue, request);
    if (wantsBearers(request) || connection.step.state !== "open") return;
    this.connections.release(connection, S1Cause.normalRelease);
  }

  private place({ origin, enb }: NasRequest, { device, mmeCode }: UeContext): number {
    for (const { scheme, hooks } of this.core.parts.all) {
      if (hooks.place === undefined) continue;
      const earlier = origin.stamps.filter((stamp) => stamp.scheme === scheme);
      const stamps = earlier.map(({ payload }) => payload);
      const own = hooks.stamp?.(origin.via);
      if (own !== undefined) stamps.push(own);
      const code = hooks.place({ device, mmeCode, enb, stamps });
      if (code !== undefined) return code;
    }
    return mmeCode;
  }
}

function wantsBearers({ nas }: NasRequest): boolean {
  return nas.kind !== "trackingAreaUpdateRequest" || nas.body.active === true;
}
