import type { Random } from "../../kernel/random.js";
import { EXTENDED_WAIT_TIME_S_MAX, WAIT_TIME_S_MAX } from "../../protocol/access.js";
import type { ConnectionRequest, Wait } from "../hooks/enb.js";
import type { EnbCore } from "./core.js";

const DEFAULT_WAIT_S_MAX = 4;

export interface ChosenWait {
  readonly wait: Wait;
  /** The scheme that chose it, if any did. */
  readonly scheme?: string;
}

interface WaitTimes {
  readonly waitTimeS: number;
  readonly extendedWaitTimeS: number | undefined;
}

function wholeSeconds(seconds: number, max: number): number {
  return Math.min(max, Math.max(1, Math.round(seconds) || 1));
}

/** As RRC can carry them. */
export function timesOf({ waitS, extendedWaitS }: Wait): WaitTimes {
  return {
    waitTimeS: wholeSeconds(waitS, WAIT_TIME_S_MAX),
    extendedWaitTimeS: extendedWaitS
      ? wholeSeconds(extendedWaitS, EXTENDED_WAIT_TIME_S_MAX)
      : undefined,
  };
}

/** How long a device that is turned away must stay away. */
export class Waits {
  private readonly random: Random;

  constructor(private readonly core: EnbCore) {
    this.random = core.env.random.stream("wait");
  }

  byDefault(): ChosenWait {
    return { wait: { waitS: 1 + this.random.below(DEFAULT_WAIT_S_MAX) } };
  }

  forOverload(request: ConnectionRequest): ChosenWait {
    for (const { scheme, hooks } of this.core.parts.all) {
      const wait = hooks.chooseWait?.(request);
      if (wait) return { wait, scheme };
    }
    return this.byDefault();
  }

  /** A release can carry only the extended time, so the plain one stands in where there is none. */
  forRelease(mme: string): number {
    const times = timesOf(this.forOverload({ cause: "delay-tolerant", mme }).wait);
    return times.extendedWaitTimeS ?? times.waitTimeS;
  }
}
