import type { Metric } from "./instruments.js";

/** What a runtime measures about a node. The link metrics have the label `peer`. */
export const runtimeMetrics = {
  runTime: {
    name: "stormbed_node_run_time_seconds",
    help: "Time since the run began; negative until it begins.",
  },
  lag: {
    name: "stormbed_node_lag_seconds",
    help: "How late the node's timers fire.",
  },
  cpu: { name: "stormbed_node_cpu_seconds_total", help: "CPU time of the node's process." },
  memory: { name: "stormbed_node_resident_bytes", help: "Resident memory of the node's process." },
  timers: { name: "stormbed_node_timers", help: "Timers that the node has running." },
  linkUp: { name: "stormbed_link_up", help: "1 while the link works." },
  messagesSent: { name: "stormbed_link_messages_sent_total", help: "Messages sent." },
  messagesReceived: { name: "stormbed_link_messages_received_total", help: "Messages received." },
  messagesImpaired: {
    name: "stormbed_link_messages_impaired_total",
    help: "Messages dropped on purpose, by the scenario's loss or a fault.",
  },
  datagramsSent: { name: "stormbed_link_datagrams_sent_total", help: "Datagrams sent." },
  datagramsLost: {
    name: "stormbed_link_datagrams_lost_total",
    help: "Datagrams that the peer sent but that never arrived.",
  },
  sendErrors: {
    name: "stormbed_link_send_errors_total",
    help: "Sends that the socket refused or that a full send queue dropped.",
  },
  sendQueue: { name: "stormbed_link_send_queue_bytes", help: "Bytes waiting to be sent." },
  datagramsMalformed: {
    name: "stormbed_datagrams_malformed_total",
    help: "Datagrams dropped as unreadable, replayed or from an unknown sender.",
  },
} as const satisfies Record<string, Metric>;
