import type { Scheme } from "../api.js";
import { EnbPart } from "./enb-part.js";
import { figures } from "./figures.js";
import { MmePart } from "./mme-part.js";
import { options, refuse, type Options } from "./options.js";
import { SwarmPart } from "./swarm-part.js";

/** The adaptive device activation of Banerjee et al. */
export const groupPaging: Scheme<Options> = {
  name: "group-paging",
  summary: "Wakes a burst of triggered devices in chunks, one paging record for each",
  options,
  controls: () => ["paging"],
  ownFields: "a group's address in Paging and in EMM Information",
  canHoldBack: ({ procedure }) => procedure === "trigger",
  refuse,
  figures,
  mme: (mme, chosen) => new MmePart(mme, chosen),
  enb: (enb, chosen) => new EnbPart(enb, chosen),
  swarm: (swarm, chosen) => new SwarmPart(swarm, chosen),
};
