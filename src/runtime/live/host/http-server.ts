import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { InputError } from "../../../kernel/input-error.js";
import type { Labels } from "../../../kernel/instruments.js";
import type { Log } from "../../../kernel/node.js";
import { HTTP_PORT } from "../control/address.js";
import { readJson } from "../control/body.js";
import { Refusal, REQUEST_BYTES_MAX, requests, type Route } from "../control/protocol.js";
import { isSameToken } from "../control/token.js";
import type { NodeHost, Outcome } from "./node-host.js";
import { METRICS_CONTENT_TYPE, renderMetrics } from "./prometheus.js";
import { ScrapeWatch } from "./scrape-watch.js";
import {
  formatAddress,
  isLoopback,
  parseAddress,
  type Address,
} from "../../../scenario/address.js";

const CONNECTIONS_MAX = 256;
const REQUEST_MS_MAX = 10_000;
const KEEP_ALIVE_MS = 75_000;

/** Without `handlers` there are no control routes. */
export type HttpHost = Pick<NodeHost, "read" | "whyUnhealthy" | "whyNotReady"> &
  Partial<Pick<NodeHost, "handlers">>;

export interface HttpOptions {
  readonly host: HttpHost;
  readonly address: Address;
  readonly token: string | undefined;
  /** On every metric. */
  readonly labels: Labels;
  readonly log: Log;
}

function checkCaller({ headers }: IncomingMessage, token: string | undefined): void {
  // Browsers name the page on every POST, and send JSON to another origin only if it consents.
  if (headers.origin !== undefined) throw new Refusal(403, "web pages may not control a node");
  if (token === undefined) {
    const named = parseAddress(headers.host ?? "", HTTP_PORT)?.host ?? "";
    if (!isLoopback(named)) throw new Refusal(403, "without a token, call a loopback address");
  } else if (!isSameToken(headers.authorization ?? "", `Bearer ${token}`)) {
    throw new Refusal(401, "the token is missing or wrong; give all processes the same one");
  }
  if (!/^application\/json\s*(;|$)/i.test(headers["content-type"] ?? "")) {
    throw new Refusal(415, "send application/json");
  }
}

async function control(
  request: IncomingMessage,
  route: Route,
  handlers: NodeHost["handlers"],
): Promise<Outcome> {
  const parsed = requests[route].safeParse(await readJson(request, REQUEST_BYTES_MAX));
  if (parsed.success) return handlers[route](parsed.data as never);
  const { path = [], message = "" } = parsed.error.issues[0] ?? {};
  throw new Refusal(400, `${path.join(".") || "body"}: ${message}`.slice(0, 200));
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "content-type": type, "x-content-type-options": "nosniff" });
  response.end(body);
}

async function serve(
  request: IncomingMessage,
  response: ServerResponse,
  { host, token, labels }: HttpOptions,
  scrapes: ScrapeWatch,
): Promise<void> {
  const path = request.url?.split("?")[0] ?? "";
  const route = path.replace("/control/", "");
  if (host.handlers && Object.hasOwn(requests, route) && path !== route) {
    if (request.method !== "POST") throw new Refusal(405, "use POST");
    checkCaller(request, token);
    const { reply, afterwards } = await control(request, route as Route, host.handlers);
    if (afterwards) response.once("close", afterwards);
    if (route === "stop") scrapes.onStop();
    const body = { ...reply, scrapeDue: scrapes.isScrapeDue || undefined };
    return send(response, 200, "application/json", JSON.stringify(body));
  }
  if (!["/metrics", "/healthz", "/readyz"].includes(path)) {
    throw new Refusal(404, "try /metrics, /healthz or /readyz");
  }
  if (request.method !== "GET" && request.method !== "HEAD") throw new Refusal(405, "use GET");
  if (path === "/metrics") {
    scrapes.onMetricsRead(request);
    return send(response, 200, METRICS_CONTENT_TYPE, await renderMetrics(host.read(), labels));
  }
  const problem = path === "/healthz" ? host.whyUnhealthy() : host.whyNotReady();
  send(response, problem ? 503 : 200, "text/plain; charset=utf-8", `${problem ?? "ok"}\n`);
}

/** Serves a node's metrics, probes and control routes. */
export async function listenHttp(options: HttpOptions): Promise<Server> {
  const limits = { requestTimeout: REQUEST_MS_MAX, keepAliveTimeout: KEEP_ALIVE_MS };
  const scrapes = new ScrapeWatch();
  const server = createServer(limits, (request, response) => {
    serve(request, response, options, scrapes).catch((error: unknown) => {
      const refusal = error instanceof Refusal ? error : new Refusal(500, String(error));
      if (refusal !== error && request.complete) options.log.warn(refusal.message);
      if (!request.complete) response.setHeader("connection", "close");
      const body = JSON.stringify({ error: refusal.message });
      send(response, refusal.status, "application/json", body);
    });
  });
  server.maxConnections = CONNECTIONS_MAX;
  try {
    await once(server.listen(options.address), "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const fix = code === "EADDRINUSE" ? "the port is in use; choose another" : "check the address";
    throw new InputError(`cannot listen on ${formatAddress(options.address)} (${code}): ${fix}`);
  }
  return server;
}
