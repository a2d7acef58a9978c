import { Agent, type IncomingMessage, request } from "node:http";
import { readJson } from "./body.js";
import {
  Refusal,
  reply,
  type Reply,
  REPLY_BYTES_MAX,
  type ControlRequest,
  type Route,
} from "./protocol.js";
import type { Address } from "../../../scenario/address.js";

const SILENCE_MS_MAX = 5_000;
/** Joining builds the node, which may hold a million devices. */
const JOIN_SILENCE_MS_MAX = 120_000;

/** Calls one node's control routes over one kept connection. */
export class ControlClient {
  private readonly agent = new Agent({ keepAlive: true });

  constructor(private readonly token: string | undefined) {}

  /** Rejects with a `Refusal` if something answered, and with the socket's error if not. */
  async call<Name extends Route>(
    to: Address,
    route: Name,
    body: ControlRequest<Name>,
  ): Promise<Reply> {
    const response = await this.post(to, route, JSON.stringify(body));
    const status = response.statusCode ?? 0;
    const answer = await readJson(response, REPLY_BYTES_MAX).catch((error: unknown) => {
      response.destroy();
      if (!(error instanceof Refusal)) throw error;
    });
    if (status !== 200 && answer instanceof Object && "error" in answer) {
      throw new Refusal(status, String(answer.error));
    }
    const parsed = reply.safeParse(answer);
    if (parsed.success) return parsed.data;
    throw new Refusal(404, `what answers there (HTTP ${status}) is not a stormbed node`);
  }

  /** Calls that are under way reject. */
  hangUp(): void {
    this.agent.destroy();
  }

  private post({ host, port }: Address, route: Route, body: string): Promise<IncomingMessage> {
    const timeout = route === "join" ? JOIN_SILENCE_MS_MAX : SILENCE_MS_MAX;
    const headers = {
      "content-type": "application/json",
      ...(this.token !== undefined && { authorization: `Bearer ${this.token}` }),
    };
    const path = `/control/${route}`;
    return new Promise((resolve, reject) => {
      const options = { host, port, path, method: "POST", headers, agent: this.agent, timeout };
      const outgoing = request(options, resolve).on("error", reject);
      outgoing.on("timeout", () => outgoing.destroy(new Error(`no answer in ${timeout / 1000} s`)));
      outgoing.end(body);
    });
  }
}
