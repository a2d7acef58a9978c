import type { GroupSettings, Metric } from "../api.js";

export type DeviceClass = "machine" | "phone";

/** The paper's M2M and H2H. */
export function classOf({ priority }: GroupSettings): DeviceClass {
  return priority === "low" ? "machine" : "phone";
}

export const pagingMetrics = {
  triggers: {
    name: "stormbed_group_paging_triggers_total",
    help: "Requests from the app server to wake an idle device.",
  },
  held: {
    name: "stormbed_group_paging_triggers_held",
    help: "Triggers that the MME holds until it pages their devices.",
  },
  chunks: {
    name: "stormbed_group_paging_chunks_total",
    help: "Chunks, or sets of devices paged together, that the MME has completed.",
  },
  chunked: {
    name: "stormbed_group_paging_chunked_devices_total",
    help: "Devices paged as part of a chunk.",
  },
  chunkSize: {
    name: "stormbed_group_paging_chunk_size",
    help: "The largest chunk that the MME is filling; 0 outside a burst.",
  },
  adaptation: {
    name: "stormbed_group_paging_adaptation_seconds",
    help: "Time from the start of a burst until its chunk size first changes.",
  },
  activation: {
    name: "stormbed_group_paging_activation_seconds",
    help: "Time from the first trigger of a batch to each machine's answer.",
  },
  answer: {
    name: "stormbed_group_paging_answer_seconds",
    help: "Time from when a chunk is complete to each of its devices' answers.",
  },
  addedDelay: {
    name: "stormbed_group_paging_added_delay_seconds",
    help: "How long a chunk is told to wait for those before it.",
  },
  opportunities: {
    name: "stormbed_group_paging_access_opportunities_total",
    help: "Preambles on offer, summed over the slots in which a chunk had unfinished devices.",
  },
  grants: {
    name: "stormbed_group_paging_grants_total",
    help: "Random accesses that got a grant, by their retransmissions; 10 means 10 or more.",
  },
} as const satisfies Record<string, Metric>;

export const RETRANSMISSIONS_LABEL_MAX = 10;
