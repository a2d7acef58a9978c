import type { Metric } from "../api.js";

export const admmeMetrics = {
  // Measured by the control node.
  rtt: {
    name: "stormbed_admme_rtt_seconds",
    help: "The mean round trip between a UE and its ADMME, from the configured delays.",
  },
  switchRate: {
    name: "stormbed_admme_switch_ratio",
    help: "UEs handed to another ADMME in the last period, as a share of all UEs.",
  },
  fairness: {
    name: "stormbed_admme_fairness",
    help: "Jain's index of the mean loads of the three tiers, from 1/3 to 1.",
  },
  loadMax: { name: "stormbed_admme_load_max", help: "The most UEs that one site holds." },
  activity: {
    name: "stormbed_admme_activity",
    help: "How well the UEs are placed, from 0 to 1: the mean of their latest activities.",
  },
  threshold: {
    name: "stormbed_admme_threshold",
    help: "The activity above which ADMMEs keep their UEs; 0 while control is off.",
  },
  // By the sites.
  load: { name: "stormbed_admme_load", help: "UEs that the ADMME holds." },
  switches: { name: "stormbed_admme_switches_total", help: "UEs handed to another ADMME." },
  // By the swarms.
  response: {
    name: "stormbed_admme_response_seconds",
    help: "Time from when an attach or update fell due until it succeeded.",
  },
} as const satisfies Record<string, Metric>;
