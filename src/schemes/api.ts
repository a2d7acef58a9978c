// `stormbed/scheme`: all that a scheme may import from stormbed, whether built in or a user's own.

// What a scheme is written against.
export type { Control, RequestKind, Scheme } from "../nodes/hooks/scheme.js";
export { isExempt } from "../nodes/hooks/scheme.js";
export type { PartApi, PartHooks } from "../nodes/hooks/part.js";
export type {
  Admission,
  MmeApi,
  MmeHooks,
  MmeRequest,
  Overload,
  Placement,
  Rejection,
  BackEndView,
  WorkQueueView,
} from "../nodes/hooks/mme.js";
export type {
  AccessBarring,
  Barring,
  ConnectionRequest,
  EnbApi,
  EnbHooks,
  ExtendedBarring,
  FineBarring,
  SlotReport,
  Wait,
} from "../nodes/hooks/enb.js";
export type {
  CongestionReject,
  DeviceAccess,
  DeviceRequest,
  SwarmApi,
  SwarmHooks,
} from "../nodes/hooks/swarm.js";
export type { Clock, Timer } from "../kernel/clock.js";
export type { Random } from "../kernel/random.js";

// Options in a scenario's units, as zod schemas. Durations give milliseconds, and rates a number
// for each second.
export {
  duration,
  durationOrUnlimited,
  formatDuration,
  parseDurationMs,
  positiveDuration,
  positiveDurationOrUnlimited,
  positiveRate,
  rate,
  share,
  wholeNumber,
  wholeNumberOrUnlimited,
} from "../kernel/units.js";

// The network that the scenario describes.
export type {
  GroupSettings,
  MmeSite,
  NetworkSettings,
  PagingSettings,
  RadioSettings,
} from "../nodes/settings.js";
export {
  APP_SERVER,
  CONTROL_NODE,
  hasShield,
  isSessionRequest,
  preamblesIn,
} from "../nodes/settings.js";
export { homeMmeCodeOf, startCellOf } from "../nodes/common/provisioning.js";
export { PLANNING_MS_MAX } from "../nodes/hooks/mme.js";

// What 3GPP's messages can carry, and when a device listens for paging.
export {
  BARRING_FACTORS,
  BARRING_TIMES_S,
  EXTENDED_WAIT_TIME_S_MAX,
  OVERLOAD_ACTIONS,
  overloadRejects,
  WAIT_TIME_S_MAX,
} from "../protocol/access.js";
export { DEFAULT_BACKOFF_MS, gprsTimer2, gprsTimer3 } from "../protocol/timers.js";
export { identityIndexOf, nextPagingOccasionMs } from "../protocol/identities.js";

// Measuring, and the nodes' own metrics for a scheme's `figures`.
export type { Counter, Histogram, Labels, Metric } from "../kernel/instruments.js";
export type { Measurements } from "../kernel/measurements.js";
export { Distribution } from "../kernel/distribution.js";
export { accessMetrics, cellMetrics, groupMetrics } from "../nodes/metrics.js";
