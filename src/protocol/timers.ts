const SECOND = 1_000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;

/** TS 24.301 10.2 and 10.3, and T300 of TS 36.331. */
export const timersMs = {
  T300: SECOND,
  T3325: MINUTE,
  T3402: 12 * MINUTE,
  T3410: 15 * SECOND,
  T3411: 10 * SECOND,
  T3417: 5 * SECOND,
  T3418: 20 * SECOND,
  T3420: 15 * SECOND,
  T3421: 15 * SECOND,
  T3422: 6 * SECOND,
  T3430: 15 * SECOND,
  T3450: 6 * SECOND,
  T3460: 6 * SECOND,
  T3470: 6 * SECOND,
  T3480: 8 * SECOND,
  T3482: 8 * SECOND,
  T3485: 8 * SECOND,
  T3489: 4 * SECOND,
  T3492: 6 * SECOND,
  T3495: 8 * SECOND,
} as const;

export type TimerName = keyof typeof timersMs;

/** A message that its timer repeats is sent again this often; the next expiry aborts. */
export const RETRANSMISSIONS_MAX = 4;
/** Of an attach or a tracking area update. */
export const ATTEMPTS_MAX = 5;
/** The mobile reachable and the implicit detach timer each last T3412 and this. */
export const REACHABLE_MARGIN_MS = 4 * MINUTE;
/** What a UE draws from when it cannot trust the back-off that it was sent (TS 24.008). */
export const DEFAULT_BACKOFF_MS = { min: 15 * MINUTE, max: 30 * MINUTE } as const;

/** A timer octet of TS 24.008: three bits of unit and five of value. Infinity is "deactivated". */
export interface TimerOctet {
  /** The nearest duration that the octet can hold, but never zero for a positive one. */
  encode(durationMs: number): number;
  decode(octet: number): number;
}

const DEACTIVATED = 0b111;
const VALUE_MAX = 31;

function timerOctet(unitsMs: readonly number[]): TimerOctet {
  return {
    encode(durationMs) {
      if (durationMs === Infinity) return DEACTIVATED << 5;
      if (!(durationMs > 0)) return 0;
      let best = { octet: 0, errorMs: Infinity };
      for (const [unit, unitMs] of unitsMs.entries()) {
        const value = Math.min(VALUE_MAX, Math.max(1, Math.round(durationMs / unitMs)));
        const errorMs = Math.abs(value * unitMs - durationMs);
        if (errorMs < best.errorMs) best = { octet: (unit << 5) | value, errorMs };
      }
      return best.octet;
    },
    decode(octet) {
      const unit = (octet >> 5) & 0b111;
      return unit === DEACTIVATED ? Infinity : (octet & VALUE_MAX) * (unitsMs[unit] ?? MINUTE);
    },
  };
}

/** T3346 and T3412. */
export const gprsTimer2 = timerOctet([2 * SECOND, MINUTE, 6 * MINUTE]);
/** T3396 and the extended T3412. */
export const gprsTimer3 = timerOctet([
  10 * MINUTE,
  HOUR,
  10 * HOUR,
  2 * SECOND,
  30 * SECOND,
  MINUTE,
]);

export interface T3412Fields {
  readonly t3412: number;
  readonly t3412Extended?: number;
}

/** The extended value is added where it comes closer. */
export function encodeT3412(durationMs: number): T3412Fields {
  const errorOf = (octet: TimerOctet) =>
    Math.abs(octet.decode(octet.encode(durationMs)) - durationMs);
  const closer = errorOf(gprsTimer3) < errorOf(gprsTimer2);
  const t3412Extended = closer ? gprsTimer3.encode(durationMs) : undefined;
  return { t3412: gprsTimer2.encode(durationMs), t3412Extended };
}

/** Infinity if the UE is to send no periodic update. */
export function decodeT3412({ t3412, t3412Extended }: T3412Fields): number {
  const durationMs =
    t3412Extended === undefined ? gprsTimer2.decode(t3412) : gprsTimer3.decode(t3412Extended);
  return durationMs || Infinity;
}
