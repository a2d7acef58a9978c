/**
 * Links count silence in ticks of their own process, not by the clock. A process that was starved
 * or suspended sees one tick, and reads what its peers sent meanwhile before the next.
 */
export const TICK_MS = 250;

/** A link sends a heartbeat this often, and twice as often while it sends data over UDP. */
export const HEARTBEAT_TICKS = 4;
/** A dialer that has heard nothing for this long asks whether its peer has restarted or moved. */
export const SUSPECT_TICKS = 6;
/** A link is down after this much silence, or when its data has been refused for this long. */
export const DEAD_TICKS = 20;
/** What a tick counts towards that in a process so busy that heartbeats may be waiting unread. */
export const BUSY_TICK_WEIGHT = 1 / 4;

/** The wait between dials doubles from the first to the second, less up to half as jitter. */
export const REDIAL_TICKS_MIN = 0.4;
export const REDIAL_TICKS_MAX = 2;
