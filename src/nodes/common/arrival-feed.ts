import type { Clock } from "../../kernel/clock.js";
import type { Arrival } from "../settings.js";

/**
 * Hands over each arrival at its due time, whatever became of the earlier ones, with one timer
 * for the whole source. Arrivals due before `fromMs` fell into an outage and are passed over.
 */
export function feedArrivals(
  clock: Clock,
  arrivals: Iterator<Arrival>,
  fromMs: number,
  take: (arrival: Arrival) => void,
): void {
  const scheduleNext = (): void => {
    for (let next = arrivals.next(); next.done !== true; next = arrivals.next()) {
      const arrival = next.value;
      if (arrival.dueMs < fromMs) continue;
      clock.at(arrival.dueMs, fallDue, arrival);
      return;
    }
  };
  const fallDue = (arrival: Arrival): void => {
    take(arrival);
    scheduleNext();
  };
  scheduleNext();
}
