import type { NodeEnv } from "../../kernel/node.js";
import type { Wire } from "../../protocol/messages/wire.js";
import type { NodeSettings } from "../node-settings.js";
import { BackEnd, type ServiceMessage } from "./back-end.js";

/** The SGW and PGW as one server. With no user plane, a session is only the time that it takes. */
export class Gateway extends BackEnd {
  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    super("gateway", settings, env, wire);
  }

  protected workFor({ kind, body }: ServiceMessage): (() => ServiceMessage) | undefined {
    if (kind !== "createSessionRequest") return undefined;
    return () => ({ kind: "createSessionResponse", body: { sequence: body.sequence } });
  }
}
