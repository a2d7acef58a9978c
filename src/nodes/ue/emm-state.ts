// A device's EMM state (TS 24.301 5.1.3.2), and every way in which it changes.
import type { UeProcedure } from "../settings.js";

/** The tracking area update that a registered device owes. */
export type Update = "periodic" | "mobility";

type Deregistered = "normal-service" | "attach-needed" | "no-imsi";

export type EmmState =
  /** With `no-imsi` the network has refused the USIM, until the device is switched on again. */
  | { readonly name: "deregistered"; readonly substate: Deregistered }
  /** `substate` is what a failed attach falls back to. */
  | { readonly name: "registered-initiated"; readonly substate: Deregistered }
  | { readonly name: "registered"; readonly update: Update | undefined }
  | { readonly name: "service-request-initiated"; readonly update: Update | undefined }
  | { readonly name: "tracking-area-updating-initiated"; readonly update: Update | undefined }
  | { readonly name: "deregistered-initiated"; readonly update: Update | undefined };

export const DEREGISTERED: EmmState = { name: "deregistered", substate: "normal-service" };
export const ATTACH_NEEDED: EmmState = { name: "deregistered", substate: "attach-needed" };
export const NO_IMSI: EmmState = { name: "deregistered", substate: "no-imsi" };
export const REGISTERED: EmmState = { name: "registered", update: undefined };

export function isRegistered(state: EmmState): state is Extract<EmmState, { update: unknown }> {
  return state.name !== "deregistered" && state.name !== "registered-initiated";
}

export function updateOwedIn(state: EmmState): Update | undefined {
  return isRegistered(state) ? state.update : undefined;
}

export function substateOf(state: EmmState): Deregistered | undefined {
  return isRegistered(state) ? undefined : state.substate;
}

function initiatedBy(procedure: UeProcedure) {
  if (procedure === "attach") return "registered-initiated";
  if (procedure === "tau") return "tracking-area-updating-initiated";
  return procedure === "detach" ? "deregistered-initiated" : "service-request-initiated";
}

export function awaitsAnswerTo(state: EmmState, procedure: UeProcedure): boolean {
  return state.name === initiatedBy(procedure);
}

/** The device has sent the procedure's request. */
export function initiated(state: EmmState, procedure: UeProcedure): EmmState {
  const name = initiatedBy(procedure);
  if (name === "registered-initiated")
    return { name, substate: substateOf(state) ?? "normal-service" };
  return isRegistered(state) ? { name, update: state.update } : state;
}

/** The procedure that was under way, if any, has ended without its accept. */
export function aborted(state: EmmState): EmmState {
  switch (state.name) {
    case "deregistered":
    case "registered":
      return state;
    case "registered-initiated":
      return { name: "deregistered", substate: state.substate };
    case "service-request-initiated":
    case "tracking-area-updating-initiated":
    case "deregistered-initiated":
      return state.update ? { name: "registered", update: state.update } : REGISTERED;
  }
}

/** A detach without signalling. An attach that was needed still is. */
export function detachedLocally(state: EmmState): EmmState {
  return isRegistered(state) ? DEREGISTERED : aborted(state);
}

/** T3412 has expired, or the device has entered an area that is not in its list. */
export function owing(state: EmmState, update: Update): EmmState {
  if (!isRegistered(state) || state.update === "mobility") return state;
  return { name: state.name, update };
}

/** The device stops trying to attach or update by itself. */
export function resigned(state: EmmState): EmmState {
  if (isRegistered(state)) return REGISTERED;
  return state.substate === "no-imsi" ? NO_IMSI : DEREGISTERED;
}
