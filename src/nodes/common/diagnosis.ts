// The likely cause of a failure against an MME, and its fix, in whole sentences.
import { CauseGroup, S1Cause, type SetupFailure } from "../../protocol/messages/s1.js";
import type { NetworkSettings, UeProcedure } from "../settings.js";
import type { Outcome, RejectCause, Stage } from "./procedure-steps.js";

export interface Ending {
  readonly procedure: UeProcedure;
  readonly outcome: Outcome;
  readonly stage: Stage;
  readonly cause: RejectCause | undefined;
}

const LOAD_SIMS = "Load the SIMs into it: `stormbed subscribers` writes them.";
const UNKNOWN_IMSI = `The HSS most likely does not know the IMSI, or has barred it. ${LOAD_SIMS}`;
const WRONG_AREA =
  "The MME does not serve the device in this PLMN or tracking area. Set network.plmn and " +
  "network.tac as in its configuration, and use IMSIs of that PLMN.";
const UNKNOWN_APN =
  "The APN is most likely unknown to the subscription or the gateways. Set the group's apn, or " +
  "add that APN to the subscriber.";
const WRONG_KEY =
  "The key (K) or the OP or OPc most likely differs between the device and the HSS. Give the " +
  "group the HSS's own list as subscribers, or load the HSS from `stormbed subscribers`.";
const NO_ALGORITHM =
  "The device and the MME have no common algorithm. Devices offer EIA2, and EEA2 or, with " +
  "network.ciphering: eea0, EEA0. Allow those in the MME's configuration.";
const FORGOTTEN =
  "The MME does not know the device: it has restarted, or does not support this procedure.";
const OVERLOADED = "The MME says that it is overloaded. Lower the load, or wait.";
const FULL_TABLE =
  "its UE table is full: Open5GS holds 1,024 UEs unless global.max.ue is raised in each daemon";

/** The name of each cause, and what it means for a load test. */
const REJECTS: Readonly<Partial<Record<RejectCause, readonly [name: string, advice: string]>>> = {
  "emm-2": ["IMSI unknown in HSS", UNKNOWN_IMSI],
  "emm-3": ["illegal UE", `${UNKNOWN_IMSI} If it has them, check their keys.`],
  "emm-7": ["EPS services not allowed", UNKNOWN_IMSI],
  "emm-8": ["EPS and non-EPS services not allowed", UNKNOWN_IMSI],
  "emm-9": ["UE identity cannot be derived", FORGOTTEN],
  "emm-10": ["implicitly detached", FORGOTTEN],
  "emm-11": ["PLMN not allowed", `${WRONG_AREA} Some MMEs say this of an unknown IMSI too.`],
  "emm-12": ["tracking area not allowed", WRONG_AREA],
  "emm-13": ["roaming not allowed in this area", WRONG_AREA],
  "emm-14": ["EPS services not allowed in this PLMN", WRONG_AREA],
  "emm-15": [
    "no suitable cells in this area",
    `${WRONG_AREA} Some MMEs say this of an unknown IMSI too.`,
  ],
  "emm-17": [
    "network failure",
    "The MME most likely cannot reach its HSS or gateways, or they are overloaded. See their logs.",
  ],
  "emm-19": ["ESM failure", UNKNOWN_APN],
  "emm-22": ["congestion", OVERLOADED],
  "emm-23": ["UE security capabilities mismatch", NO_ALGORITHM],
  "emm-24": ["security mode rejected", NO_ALGORITHM],
  "esm-26": [
    "insufficient resources",
    "The gateways are overloaded, or have no IP address left. Lower the load, or widen their pool.",
  ],
  "esm-27": ["missing or unknown APN", UNKNOWN_APN],
  "esm-28": ["unknown PDN type", "Devices ask for IPv4. Allow that for the subscriber's APN."],
  "esm-33": ["service option not subscribed", UNKNOWN_APN],
  "esm-38": ["network failure", `${UNKNOWN_APN} Otherwise see the gateways' logs.`],
  "wrong-key": ["the challenge failed the device's check", WRONG_KEY],
  authentication: ["Authentication Reject", WRONG_KEY],
  "not-eps": [
    "the challenge is not for EPS",
    "The subscriber's AMF lacks the separation bit. Set it to 8000 in the HSS.",
  ],
  "sequence-number": [
    "the HSS did not resynchronise",
    "The device's SQN is ahead of the HSS's. Lower sqn in the subscriber list, or raise the HSS's.",
  ],
  algorithms: ["the device refused the security mode", NO_ALGORITHM],
  overload: ["released for overload", OVERLOADED],
  detached: ["detached by the network", "See the MME's log for the reason."],
};

/** Such as "EMM cause #2, IMSI unknown in HSS". */
export function nameOfReject(cause: string): string {
  const [, layer, number] = /^(emm|esm)-(\d+)$/.exec(cause) ?? [];
  const code = layer && `${layer.toUpperCase()} cause #${number ?? ""}`;
  return [code, REJECTS[cause as RejectCause]?.[0]].filter(Boolean).join(", ") || cause;
}

export function adviceOnReject(cause: string): string {
  return REJECTS[cause as RejectCause]?.[1] ?? "See TS 24.301 annexes A and B, and the MME's log.";
}

/** `othersGotThrough` tells a fault of the set-up from a limit that was reached. */
export function adviceOnSilence(
  procedure: string,
  stage: string,
  othersGotThrough: boolean,
): string {
  if (procedure !== "attach") {
    return othersGotThrough
      ? "The MME or its gateways are most likely overloaded."
      : "The MME most likely does not support this procedure, or cannot reach its gateways.";
  }
  if (stage === "authentication") return "The MME itself is most likely overloaded. See its log.";
  if (stage === "request" || stage === "identity") {
    return othersGotThrough
      ? `The MME or its HSS is most likely overloaded, or ${FULL_TABLE}.`
      : `The MME most likely cannot reach its HSS, or the HSS does not know the IMSI, or ${FULL_TABLE}. If an earlier attach of this SIM failed, restart the MME.`;
  }
  return othersGotThrough
    ? "The gateways or the HSS are most likely overloaded, or have run out of sessions or addresses."
    : `${UNKNOWN_APN} If the APN is right, check that the MME can reach its gateways.`;
}

export const STAGE_NAMES: Readonly<Record<Stage, string>> = {
  request: "the request",
  identity: "the Identity Response",
  authentication: "the Authentication Response",
  "security-mode": "Security Mode Complete",
  "esm-information": "the ESM Information Response",
};

/** `ending` is undefined for a request that never left its cell. */
export function diagnose(ending: Ending | undefined, othersGotThrough: boolean): string {
  if (ending === undefined) return "The eNodeB turned the device away: S1 is down or overloaded.";
  const { procedure, outcome, stage, cause } = ending;
  if (cause !== undefined) return `Rejected: ${nameOfReject(cause)}. ${adviceOnReject(cause)}`;
  const what = outcome === "aborted" ? "The connection ended" : "No answer came";
  const advice = adviceOnSilence(procedure, stage, othersGotThrough);
  return `${what} after ${STAGE_NAMES[stage]}. ${advice}`;
}

/** It follows the MME's name. */
export function diagnoseSetupFailure(
  { cause }: SetupFailure,
  { mcc, mnc }: NetworkSettings["plmn"],
  tac: number,
): string {
  if (cause === S1Cause.unknownPlmn) {
    return (
      `refused S1 Setup: it does not serve PLMN ${mcc}-${mnc} with TAC ${tac}. ` +
      "Set network.plmn and network.tac as in its configuration."
    );
  }
  const group = Object.entries(CauseGroup).findLast(([, first]) => cause >= first) ?? ["", 0];
  return (
    `refused S1 Setup with the cause ${group[0]} ${cause - group[1]}. It may have too ` +
    `many eNodeBs, no HSS, or another PLMN or TAC than ${mcc}-${mnc} and ${tac}. See its log.`
  );
}
