// The percentage of Overload Start is all that the MME tells its eNodeBs. Over most of the queue
// it stays small, as an early warning that rejects hardly anyone; near the top it rises steeply.

const QUIET_FILL = 0.12;
const STEEP_FILL = 0.55;
const CLOSED_FILL = 0.78;

/** The most that is only a warning. */
export const WARNING_PERCENT_MAX = 10;

/** From 0, for no overload, to 100. `fill` is the share of the queue that is in use. */
export function percentAt(fill: number): number {
  if (fill <= QUIET_FILL) return 0;
  if (fill <= STEEP_FILL) {
    return Math.ceil((WARNING_PERCENT_MAX * (fill - QUIET_FILL)) / (STEEP_FILL - QUIET_FILL));
  }
  const beyond = Math.min(1, (fill - STEEP_FILL) / (CLOSED_FILL - STEEP_FILL));
  return Math.round(WARNING_PERCENT_MAX + (100 - WARNING_PERCENT_MAX) * beyond);
}
