import type { DeviceRequest, SwarmApi, SwarmHooks } from "../api.js";
import { backoffMetrics } from "./metrics.js";

/** The swarm's part. It only measures what back-off costs the devices. */
export function tallyHeldDevices({ devices, instruments, clock }: SwarmApi): SwarmHooks {
  const counters = [backoffMetrics.held, backoffMetrics.heldAgain].map((metric) =>
    instruments.counter(metric),
  );
  const delay = instruments.histogram(backoffMetrics.delay);
  const timesHeld = new Uint8Array(devices.count);
  const firstHeld = new WeakSet<DeviceRequest>();
  return {
    chooseBackoff({ layer, waitMs, access: { device, request } }) {
      const before = timesHeld[device] ?? 0;
      if (layer === "rrc" || waitMs === undefined || before === counters.length) return undefined;
      timesHeld[device] = before + 1;
      counters[before]?.add();
      if (before === 0 && request !== undefined) firstHeld.add(request);
      return undefined;
    },
    onRequestEnd(request, succeeded) {
      if (succeeded && firstHeld.has(request)) delay.record(clock.nowMs - request.dueMs);
    },
  };
}
