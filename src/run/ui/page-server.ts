import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../../kernel/input-error.js";
import { renderContent } from "../../results/report/html/render-content.js";
import { renderDocument } from "../../results/report/html/render-document.js";
import type { Page } from "../../results/report/page.js";

const HOST = "127.0.0.1";
/** Refusing other names keeps a web page from reaching the server by DNS rebinding. */
const LOOPBACK_NAME = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const UPDATES_PATH = "/updates";
export const VIEWERS_MAX = 16;
const CONNECTIONS_MAX = 64;
const UPDATE_MS_MIN = 1_000;
/** Drawing shares its process with the run, and may take this share of its time. */
const CPU_SHARE_MAX = 0.1;
const CLOSE_MS_MAX = 2_000;

const HEADERS = {
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
};

function refuse(response: ServerResponse, status: number, text: string): void {
  const headers = { ...HEADERS, allow: "GET, HEAD", "content-type": "text/plain; charset=utf-8" };
  response.writeHead(status, headers).end(`${text}\n`);
}

function event(name: string, data: string): string {
  return `event: ${name}\ndata: ${data.replace(/\r\n?|\n/g, "\ndata: ")}\n\n`;
}

/** Serves one changing page on loopback, read-only. With no viewer it does no work. */
export class PageServer {
  private readonly server = createServer((request, response) => this.answer(request, response));
  private readonly viewers = new Set<ServerResponse>();
  private drawn: { page: Page; document?: string; update: string; staleAtMs: number } | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly currentPage: () => Page) {
    this.server.maxConnections = CONNECTIONS_MAX;
  }

  /** Gives the page's address. Port 0 is any free one. */
  async listen(port: number): Promise<string> {
    try {
      await once(this.server.listen(port, HOST), "listening");
    } catch (cause) {
      const { code = "" } = cause as NodeJS.ErrnoException;
      const problem = code === "EADDRINUSE" ? "is in use" : `cannot be opened (${code})`;
      throw new InputError(`port ${port} ${problem}. Give --ui another, or none.`, { cause });
    }
    return `http://${HOST}:${(this.server.address() as AddressInfo).port}/`;
  }

  /** Hands every viewer the last state first. */
  async close(): Promise<void> {
    clearTimeout(this.timer);
    this.drawn = undefined;
    const sent = [...this.viewers].map((viewer) =>
      once(viewer.end(this.draw().update + event("end", "")), "close", {
        signal: AbortSignal.timeout(CLOSE_MS_MAX),
      }),
    );
    this.viewers.clear();
    await Promise.allSettled(sent);
    const closed = once(this.server.close(), "close");
    this.server.closeAllConnections();
    await closed;
  }

  private draw(): NonNullable<PageServer["drawn"]> {
    const startMs = performance.now();
    if (this.drawn !== undefined && startMs < this.drawn.staleAtMs) return this.drawn;
    const page = this.currentPage();
    const update = event("page", renderContent(page).source);
    const restMs = Math.max(UPDATE_MS_MIN, (performance.now() - startMs) / CPU_SHARE_MAX);
    return (this.drawn = { page, update, staleAtMs: startMs + restMs });
  }

  private answer({ method, url = "", headers }: IncomingMessage, response: ServerResponse): void {
    const [path] = url.split("?");
    if (!LOOPBACK_NAME.test(headers.host ?? "")) {
      refuse(response, 403, "Open the live view as 127.0.0.1 or localhost.");
    } else if (method !== "GET" && method !== "HEAD") {
      refuse(response, 405, "The live view is read-only.");
    } else if (path === "/") {
      const drawn = this.draw();
      response.writeHead(200, { ...HEADERS, "content-type": "text/html; charset=utf-8" });
      response.end((drawn.document ??= renderDocument(drawn.page, UPDATES_PATH)));
    } else if (path !== UPDATES_PATH || method !== "GET") {
      refuse(response, 404, "The live view is at /.");
    } else if (this.viewers.size >= VIEWERS_MAX) {
      refuse(response, 503, `The live view has ${VIEWERS_MAX} viewers already.`);
    } else {
      response.writeHead(200, { ...HEADERS, "content-type": "text/event-stream" });
      response.write(this.draw().update);
      this.viewers.add(response.on("close", () => this.viewers.delete(response)));
      this.scheduleUpdate();
    }
  }

  private scheduleUpdate(): void {
    if (this.timer !== undefined || this.viewers.size === 0) return;
    const waitMs = Math.max(0, (this.drawn?.staleAtMs ?? 0) - performance.now());
    this.timer = setTimeout(() => {
      this.timer = this.drawn = undefined;
      // A viewer that is behind misses updates, so that nothing piles up for it.
      const ready = [...this.viewers].filter((viewer) => !viewer.writableNeedDrain);
      if (this.viewers.size > 0) {
        const { update } = this.draw();
        for (const viewer of ready) viewer.write(update);
      }
      this.scheduleUpdate();
    }, waitMs);
  }
}
