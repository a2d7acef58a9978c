import type { Counter, InstrumentRegistry, Reading } from "../../../kernel/instruments.js";
import { runtimeMetrics } from "../../../kernel/runtime-metrics.js";

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Adds the process's CPU time, from now on, and its memory to a registry. */
export class ProcessMeter {
  private readonly cpu: Counter;
  private countedSeconds = cpuSeconds();

  constructor(private readonly registry: InstrumentRegistry) {
    this.cpu = registry.counter(runtimeMetrics.cpu);
    registry.gauge(runtimeMetrics.memory, () => process.memoryUsage.rss());
  }

  /** Empties the whole registry. */
  reset(): void {
    this.countedSeconds = cpuSeconds();
    this.registry.reset();
  }

  /** The whole registry, up to date. */
  read(): Reading[] {
    const seconds = cpuSeconds();
    this.cpu.add(seconds - this.countedSeconds);
    this.countedSeconds = seconds;
    return this.registry.read();
  }
}
