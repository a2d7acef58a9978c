import type {
  AuthenticationVector,
  Resynchronisation,
  ServiceBodies,
} from "../../protocol/messages/service.js";
import { AuthenticationCentre } from "../common/authentication-centre.js";
import type { BackEndView } from "../hooks/mme.js";
import { BACK_END_NODES } from "../settings.js";
import { BackEndClient } from "./back-end-client.js";
import type { Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { NasRequest } from "./request.js";
import type { MmeMessage } from "./routes.js";

interface Procedure {
  readonly connection: Connection;
  readonly request: NasRequest;
}

export interface VectorQuery extends Procedure {
  readonly imsi: string;
  readonly resynchronisation?: Resynchronisation;
}

type VectorAnswer = AuthenticationVector | "unknown" | "no-answer";

/** What procedures need of the HSS and the gateway. One that has no node answers at once. */
export class BackEnds {
  readonly views: readonly BackEndView[];
  private readonly centre: AuthenticationCentre;
  private readonly hss?: BackEndClient<ServiceBodies["authenticationInformationAnswer"]>;
  private readonly gateway?: BackEndClient<ServiceBodies["createSessionResponse"]>;

  constructor(
    private readonly core: MmeCore,
    connections: Connections,
  ) {
    const { hss, gateway, plmn } = core.network;
    this.centre = new AuthenticationCentre(core.env, plmn, core.subscribers);
    this.hss = hss && new BackEndClient("hss", hss.timeoutMs, core, connections);
    this.gateway = gateway && new BackEndClient("gateway", gateway.timeoutMs, core, connections);
    this.views = [this.hss, this.gateway].filter((client) => client !== undefined);
  }

  requestVector(query: VectorQuery, onAnswer: (answer: VectorAnswer) => void): void {
    const { connection, request, imsi, resynchronisation } = query;
    const { routes, subscribers, messenger } = this.core;
    if (this.hss !== undefined) {
      return this.hss.ask({
        connection,
        request,
        transmit: (sequence) => {
          const body = { sequence, imsi, resynchronisation };
          routes.send(BACK_END_NODES.hss, "authenticationInformationRequest", body);
        },
        onAnswer: (answer) => onAnswer(answer ? (answer.vector ?? "unknown") : "no-answer"),
      });
    }
    const device = subscribers.indexOf(imsi);
    // An AUTS that fails its check may answer an earlier challenge. T3460 repeats this one.
    if (device !== undefined && resynchronisation) {
      if (!this.centre.resynchronise(device, resynchronisation)) {
        return messenger.discard("integrity");
      }
    }
    onAnswer(this.centre.vectorFor(device) ?? "unknown");
  }

  createSession(
    { connection, request }: Procedure,
    { device, apn }: { readonly device: number; readonly apn: string },
    onAnswer: (isCreated: boolean) => void,
  ): void {
    if (this.gateway === undefined) return onAnswer(true);
    const { routes, subscribers } = this.core;
    const imsi = subscribers.imsiOf(device);
    this.gateway.ask({
      connection,
      request,
      transmit: (sequence) =>
        routes.send(BACK_END_NODES.gateway, "createSessionRequest", { sequence, imsi, apn }),
      onAnswer: (answer) => onAnswer(answer !== undefined),
    });
  }

  /** Takes note of a sequence number that another MME has used. */
  catchUp(device: number, sqn: number): void {
    if (this.hss === undefined) this.centre.catchUp(device, sqn);
  }

  receive(peer: string, { kind, body }: MmeMessage): void {
    if (peer === BACK_END_NODES.hss && kind === "authenticationInformationAnswer") {
      this.hss?.onAnswer(body.sequence, body);
    } else if (peer === BACK_END_NODES.gateway && kind === "createSessionResponse") {
      this.gateway?.onAnswer(body.sequence, body);
    } else this.core.messenger.discard("unexpected");
  }
}
