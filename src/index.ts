// The public API. Everything else may change between versions.

export { loadScenario } from "./scenario/load.js";
export type { LoadOptions, Scenario } from "./scenario/scenario.js";
export { run, type RunOptions } from "./run/run.js";
export type { Summary, VariantResult } from "./results/summary.js";

export { InputError } from "./kernel/input-error.js";
export { SchemeError } from "./nodes/hooks/scheme-error.js";
export { RunError } from "./runtime/runtime.js";

// What a scheme is written against.
export type { Control, Scheme } from "./nodes/hooks/scheme.js";
export type { PartApi, PartHooks } from "./nodes/hooks/part.js";
export type {
  Admission,
  MmeApi,
  MmeHooks,
  MmeRequest,
  Overload,
  Placement,
  Rejection,
} from "./nodes/hooks/mme.js";
export type {
  AccessBarring,
  ConnectionRequest,
  EnbApi,
  EnbHooks,
  ExtendedBarring,
  FineBarring,
  SlotReport,
  Wait,
} from "./nodes/hooks/enb.js";
export type {
  CongestionReject,
  DeviceAccess,
  DeviceRequest,
  SwarmApi,
  SwarmHooks,
} from "./nodes/hooks/swarm.js";
export type { NetworkSettings } from "./nodes/settings.js";
export type { Timer } from "./kernel/clock.js";
export type { Metric } from "./kernel/instruments.js";
export type { Measurements } from "./kernel/measurements.js";
