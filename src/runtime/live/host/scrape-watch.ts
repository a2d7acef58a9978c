import type { IncomingMessage } from "node:http";
import { SCRAPE_GAP_MS_MAX } from "../control/protocol.js";

/** Knows whether a Prometheus has yet to read the last counts of a run. */
export class ScrapeWatch {
  private scrapedAtMs = -Infinity;
  private isReadSinceStop = true;

  get isScrapeDue(): boolean {
    return !this.isReadSinceStop && performance.now() - this.scrapedAtMs < SCRAPE_GAP_MS_MAX;
  }

  onMetricsRead({ headers }: IncomingMessage): void {
    // Other readers, such as curl, may never come again.
    if (headers["x-prometheus-scrape-timeout-seconds"] === undefined) return;
    this.scrapedAtMs = performance.now();
    this.isReadSinceStop = true;
  }

  onStop(): void {
    this.isReadSinceStop = false;
  }
}
