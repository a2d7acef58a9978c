import type { Metric } from "../kernel/instruments.js";
import type { BackEndName } from "./settings.js";

const metric = (name: string, help: string): Metric => ({ name: `stormbed_${name}`, help });

/** Measured by swarms, and for triggers by the app server. All have the label `group`. */
export const groupMetrics = {
  requested: metric("requests_due_total", "Requests that the scenario asked devices to make."),
  succeeded: metric("requests_succeeded_total", "Requests that succeeded."),
  late: metric(
    "requests_late_total",
    "Requests that succeeded, but took longer than the group's lateAfter.",
  ),
  /** Also has `reason`: timeout, rejected, radio, core, deadline, unreachable. */
  failed: metric("requests_failed_total", "Requests that failed."),
  skipped: metric(
    "requests_skipped_total",
    "Requests that never began, because no device was free.",
  ),
  pending: metric("requests_pending", "Requests under way or waiting."),
  latency: metric(
    "request_latency_seconds",
    "Time from when a request fell due until it succeeded.",
  ),
  registered: metric("devices_registered", "Devices that are registered."),
  connected: metric("devices_connected", "Devices that have an RRC connection."),
  held: metric("devices_in_backoff", "Devices whose request waits for T3346 or T3396."),
  /** Also has `cause`: an EMM or ESM cause as `emm-22` or `esm-26`. */
  rejects: metric("device_rejects_total", "NAS rejects that devices received."),
  updates: metric(
    "tracking_area_updates_total",
    "Periodic and mobility tracking area updates that succeeded.",
  ),
  paged: metric("devices_paged_total", "Devices that a page woke."),
  reboots: metric("device_reboots_total", "Times that a device restarted because no answer came."),
  handovers: metric("handovers_total", "Handovers that devices completed."),
} as const;

/** The same for the requests that fall due in a threshold's window. These also have `window`. */
export const windowMetrics = {
  requested: metric("window_requests_due_total", "Requests that fell due in the window."),
  succeeded: metric("window_requests_succeeded_total", "Requests of the window that succeeded."),
  late: metric("window_requests_late_total", "Requests of the window that succeeded late."),
  failed: metric("window_requests_failed_total", "Requests of the window that failed."),
  skipped: metric(
    "window_requests_skipped_total",
    "Requests of the window that found no device free.",
  ),
  pending: metric("window_requests_pending", "Requests of the window under way or waiting."),
  latency: metric("window_request_latency_seconds", "Latency of the requests of the window."),
} as const;

/** Each attempt at a NAS procedure, as the swarm sees it. All have the label `procedure`. */
export const procedureMetrics = {
  started: metric("procedures_started_total", "Procedures whose request a device has sent."),
  /** Also has `outcome`: succeeded, rejected, unanswered or aborted. */
  ended: metric("procedures_ended_total", "Procedures that have ended."),
  /** Also has `cause`. */
  rejects: metric("procedure_rejects_total", "Procedures that were rejected."),
  latency: metric("procedure_latency_seconds", "Time from a procedure's request to its accept."),
  /** Also has `step`: the MME's message that ended the wait. */
  step: metric("procedure_step_seconds", "Time from a device's message to the MME's next message."),
  /** These two also have `after`: the last step that was reached. */
  waiting: metric("procedures_waiting", "Procedures that wait for the MME's next message."),
  stopped: metric("procedures_stopped_total", "Procedures that went unanswered or were aborted."),
} as const;

/** Random access as the swarm sees it. All have the labels `group` and `cell`. */
export const accessMetrics = {
  started: metric("access_started_total", "Random access procedures that sent a preamble."),
  preambles: metric("access_preambles_total", "Preambles sent."),
  granted: metric("access_granted_total", "Preambles that got a grant."),
  failed: metric("access_failed_total", "Random access procedures that ran out of preambles."),
  retransmissions: metric(
    "access_retransmissions_total",
    "Repeated preambles, in the procedures that ended with a grant.",
  ),
  barred: metric("access_barred_total", "Times that barring of any kind held an access back."),
  rejected: metric("access_rejected_total", "RRC connection requests that were rejected."),
  backlog: metric("access_backlog", "Devices that are barred or in random access."),
} as const;

/** Measured by eNodeBs. All have the label `cell`. */
export const cellMetrics = {
  preambles: metric("cell_preambles_total", "Preambles sent in the cell."),
  collided: metric("cell_preambles_collided_total", "Preambles that another UE chose too."),
  collisions: metric(
    "cell_collisions_total",
    "Times that several UEs chose the same preamble in one slot.",
  ),
  connectionRequests: metric("cell_connection_requests_total", "RRC connection requests."),
  connectionRejects: metric("cell_connection_rejects_total", "RRC connection rejects."),
  connections: metric("cell_connections", "UE contexts that the eNodeB holds."),
  admitted: metric("cell_access_ratio", "Share of low-priority accesses that barring lets pass."),
  mmesUp: metric("cell_mmes_up", "MMEs with which S1 is set up."),
  s1Losses: metric("cell_s1_losses_total", "Times that S1 to an MME was lost."),
  mmesOverloaded: metric("cell_mmes_overloaded", "MMEs whose Overload Start is in force."),
  /** Also has `cause`: a number of S1Cause, or none. */
  errors: metric("cell_error_indications_total", "Error Indications that MMEs sent."),
  pagesSent: metric("cell_paging_records_total", "Paging records sent."),
  pagesDropped: metric(
    "cell_paging_records_dropped_total",
    "Paging records dropped because no paging occasion had room.",
  ),
  pagesWaiting: metric("cell_paging_records_waiting", "Paging records waiting for an occasion."),
  occasionsOverfull: metric(
    "cell_paging_overfull_total",
    "Paging occasions with more records waiting than fit.",
  ),
} as const;

/**
 * Measured by MMEs, or for an external one by its peers, with the label `mme`. The first four count
 * messages that open a procedure, by `procedure`.
 */
export const mmeMetrics = {
  received: metric("mme_received_total", "Requests that reached the MME."),
  served: metric("mme_served_total", "Requests that the MME worked on."),
  rejected: metric("mme_rejected_total", "Requests that a scheme rejected."),
  dropped: metric("mme_dropped_total", "Requests that the MME left unanswered."),
  overdue: metric("mme_overdue", "Procedures that an external MME has left waiting for over 1 s."),
  capacity: metric(
    "mme_capacity_per_second",
    "Units of work that the MME can do in a second; 0 for unlimited.",
  ),
  queueLength: metric("mme_queue_length", "Messages that wait in the queue."),
  queueLimit: metric("mme_queue_limit", "Messages that the queue can hold; 0 for unlimited."),
  queueLengthPeak: metric("mme_queue_length_peak", "The longest that the queue has been."),
  /** Has `priority`: low or normal. */
  queueWait: metric(
    "mme_queue_wait_seconds",
    "Time from a request's arrival until its service begins.",
  ),
  busy: metric("mme_busy_seconds_total", "Time spent serving."),
  followUpsDropped: metric(
    "mme_follow_ups_dropped_total",
    "Later messages of procedures that the full queue dropped.",
  ),
  stale: metric("mme_stale_total", "Messages dropped because they had waited for staleAfter."),
  registered: metric("mme_registered", "UEs registered at this MME."),
  contexts: metric("mme_contexts", "UE contexts, those of unfinished attaches included."),
  connections: metric("mme_connections", "UE-associated S1 connections."),
  enbs: metric("mme_enbs", "eNodeBs with which S1 is set up."),
  overloaded: metric("mme_overloaded", "1 while Overload Start is in force."),
  pages: metric("mme_pages_total", "Pages that the MME started or repeated."),
  resynchronisations: metric(
    "mme_resynchronisations_total",
    "Times that a SIM's sequence number was resynchronised.",
  ),
  /** Has `direction`: in or out. */
  transfers: metric("mme_context_transfers_total", "UE contexts that moved between MMEs."),
} as const;

/** Measured by shields. The first four count Initial UE Messages, by `procedure`. */
export const shieldMetrics = {
  received: metric("shield_received_total", "Requests that reached the shield."),
  served: metric("shield_served_total", "Requests that the shield passed on to the MME."),
  rejected: metric("shield_rejected_total", "Requests that a scheme rejected in the shield."),
  dropped: metric(
    "shield_dropped_total",
    "Requests dropped because the queue was full or they had waited too long.",
  ),
  /** Has `class`: emergency, paging, service, signalling or low. */
  queueLength: metric("shield_queue_length", "Requests that the shield holds back."),
  queueLimit: metric("shield_queue_limit", "Requests that the queue can hold."),
  queueLengthPeak: metric("shield_queue_length_peak", "The longest that the queue has been."),
  /** Has `priority`: low or normal. */
  queueWait: metric("shield_queue_wait_seconds", "How long a request was held back."),
  busy: metric("shield_busy_seconds_total", "Time for which the window was full."),
  window: metric("shield_window", "Procedures that may be under way at the MME."),
  inFlight: metric("shield_in_flight", "Procedures that are under way at the MME."),
  rate: metric(
    "shield_rate_per_second",
    "Procedures that the MME ends in a second while the window is full.",
  ),
  response: metric("shield_response_seconds", "Time from a message to the MME until its answer."),
  overdue: metric(
    "shield_overdue_answers_total",
    "Times that the shield stopped waiting for an answer, and let another request in.",
  ),
  enbs: metric("shield_enbs", "eNodeBs with which S1 is set up."),
  overloaded: metric("shield_overloaded", "1 while the shield's Overload Start is in force."),
} as const;

function metricsOfBackEnd(name: BackEndName, words: string) {
  return {
    received: metric(`${name}_received_total`, `Requests that reached ${words}.`),
    served: metric(`${name}_served_total`, `Requests that ${words} worked on.`),
    dropped: metric(`${name}_dropped_total`, `Requests that found the queue of ${words} full.`),
    capacity: metric(
      `${name}_capacity_per_second`,
      "Requests that it can serve in a second; 0 for unlimited.",
    ),
    queueLength: metric(`${name}_queue_length`, `Requests waiting at ${words}.`),
    queueLimit: metric(`${name}_queue_limit`, "Requests that the queue can hold; 0 for unlimited."),
    queueLengthPeak: metric(`${name}_queue_length_peak`, "The longest that the queue has been."),
    queueWait: metric(
      `${name}_queue_wait_seconds`,
      "Time from a request's arrival until its service begins.",
    ),
    busy: metric(`${name}_busy_seconds_total`, "Time spent serving."),
    /** MMEs measure these three. */
    timedOut: metric(`${name}_timed_out_total`, `Requests to ${words} that an MME gave up.`),
    wasted: metric(`${name}_wasted_total`, `Answers of ${words} that came too late to be used.`),
    response: metric(
      `${name}_response_seconds`,
      `Time from an MME's request until ${words} answered.`,
    ),
  } as const;
}

export const hssMetrics = metricsOfBackEnd("hss", "the HSS");
export const gatewayMetrics = metricsOfBackEnd("gateway", "the gateway");
export const backEndMetrics = { hss: hssMetrics, gateway: gatewayMetrics } as const;

/** Measured by every node. */
export const nodeMetrics = {
  /** Has `reason`: malformed, unexpected, integrity or overflow. */
  discarded: metric("messages_discarded_total", "Messages that the node dropped unanswered."),
} as const;
