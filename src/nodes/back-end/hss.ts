import type { NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { AuthenticationCentre } from "../common/authentication-centre.js";
import type { NodeSettings } from "../node-settings.js";
import type { GroupSettings } from "../settings.js";
import { BackEnd, type ServiceMessage } from "./back-end.js";

/** Makes an authentication vector for each attach. */
export class Hss extends BackEnd {
  private readonly subscribers: Subscribers<GroupSettings>;
  private readonly centre: AuthenticationCentre;

  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    super("hss", settings, env, wire);
    this.subscribers = new Subscribers(settings.network.groups);
    this.centre = new AuthenticationCentre(env, settings.network.plmn, this.subscribers);
  }

  protected workFor({ kind, body }: ServiceMessage): (() => ServiceMessage) | undefined {
    if (kind !== "authenticationInformationRequest") return undefined;
    const { sequence, imsi, resynchronisation } = body;
    return () => {
      const device = this.subscribers.indexOf(imsi);
      // A false AUTS changes nothing, and still gets a new vector (TS 33.102 6.3.5).
      if (device !== undefined && resynchronisation) {
        this.centre.resynchronise(device, resynchronisation);
      }
      const vector = this.centre.vectorFor(device);
      return { kind: "authenticationInformationAnswer", body: { sequence, vector } };
    };
  }
}
