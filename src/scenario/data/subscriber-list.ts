import { InputError } from "../../kernel/input-error.js";
import type { Plmn } from "../../protocol/identities.js";
import type { SubscriberRecord } from "../../protocol/subscribers.js";

export function readSubscriberList(
  file: string,
  _plmn: Plmn,
): { records: SubscriberRecord[]; warnings: string[] } {
  throw new InputError(`${file}: subscriber lists cannot be read yet`);
}
