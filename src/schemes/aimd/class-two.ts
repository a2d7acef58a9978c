import type { ConnectionRequest, SwarmHooks } from "../api.js";

const MARK = new Uint8Array();

/**
 * Fine barring binds a low-priority device in a paging response and a detach too, but their
 * establishment causes hide its priority. So it marks these connection requests.
 */
export const markClassTwo: SwarmHooks = {
  connectionExtension: ({ priority, paged, procedure }) =>
    priority === "low" && (paged || procedure === "detach") ? MARK : undefined,
};

export function isClassTwo({ cause }: ConnectionRequest, mark: Uint8Array | undefined): boolean {
  return cause === "delay-tolerant" || mark !== undefined;
}
