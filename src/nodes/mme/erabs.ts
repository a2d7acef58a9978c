import type { Bearer } from "../../protocol/bearers.js";
import type { ErabToSetUp } from "../../protocol/messages/s1.js";
import { DEDICATED_QCI, DEFAULT_QCI } from "../../protocol/nas-values.js";
import type { MmeCore } from "./core.js";
import type { UeContext } from "./ue-table.js";

type Subscriptions = Pick<MmeCore, "subscribers">;

/** The QCI of a subscriber's default bearers. */
export function defaultQciOf({ subscribers }: Subscriptions, device: number): number {
  const { group, firstIndex } = subscribers.rangeOf(device);
  return group.subscribers?.[device - firstIndex]?.qci ?? DEFAULT_QCI;
}

/** There is no gateway, so a TEID only has to differ between bearers. */
export function erabOf(
  core: Subscriptions,
  { device }: UeContext,
  { bearerId, linkedBearerId }: Bearer,
  nas: Uint8Array | undefined,
): ErabToSetUp {
  const qci = bearerId === linkedBearerId ? defaultQciOf(core, device) : DEDICATED_QCI;
  return { erabId: bearerId, teid: device * 16 + bearerId, qci, nas };
}
