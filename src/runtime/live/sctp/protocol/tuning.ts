import { PACKET_BYTES_MAX } from "./packet.js";

/** The parameters of an association: RFC 9260 §16, and the constants of its §6 and §7. */
export interface Tuning {
  readonly rtoMsInitial: number;
  readonly rtoMsMin: number;
  readonly rtoMsMax: number;
  /** With more time-outs than this in a row, the peer is given up. */
  readonly retransmissionsMax: number;
  readonly heartbeatIntervalMs: number;
  /** How long a SACK waits for DATA to travel with. At 0 it leaves with the next flush. */
  readonly sackDelayMs: number;
  readonly packetsPerSackMax: number;
  /** How many SACKs must show a chunk missing before it is sent again. */
  readonly missesForLoss: number;
  readonly windowBytesInitial: number;
  /** Neither loss nor idleness halves the congestion window below this. */
  readonly windowBytesMin: number;
  readonly windowBytesMax: number;
  readonly slowStartThresholdBytesMin: number;
  readonly slowStartBytesPerSackMax: number;
  /** If not, a time-out resends two chunks, and only gaps shrink the window. */
  readonly silenceMeansCongestion: boolean;
}

/**
 * RFC 9260's congestion control, with the short timers that are usual for signalling. The least
 * RTO stays well above the 200 ms for which a peer may hold back a SACK.
 */
export const STANDARD_TUNING: Tuning = {
  rtoMsInitial: 500,
  rtoMsMin: 400,
  rtoMsMax: 2_000,
  retransmissionsMax: 8,
  heartbeatIntervalMs: 1_000,
  sackDelayMs: 0,
  packetsPerSackMax: 2,
  missesForLoss: 3,
  windowBytesInitial: 4_404,
  windowBytesMin: 4 * PACKET_BYTES_MAX,
  windowBytesMax: 2 ** 20,
  slowStartThresholdBytesMin: 4 * PACKET_BYTES_MAX,
  slowStartBytesPerSackMax: PACKET_BYTES_MAX,
  silenceMeansCongestion: true,
};
