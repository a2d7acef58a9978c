import { z } from "zod";
import {
  duration,
  positiveDuration,
  wholeNumber,
  wholeNumberOrUnlimited,
} from "../../kernel/units.js";
import type { PagingSettings, RadioSettings } from "../../nodes/settings.js";
import { MME_CODE_MAX } from "../../protocol/identities.js";
import { WIRE_NAMES } from "../../protocol/messages/wire.js";
import { limits } from "../limits.js";
import { bounded, digits, impairmentKeys } from "./values.js";

export const LINK_KINDS = ["radio", "shield", "s1", "s10", "x2", "service", "s6a", "s11"] as const;

export const TAC_MAX = 65_535;

export const transmissions = wholeNumberOrUnlimited(1, 1_000_000);

// LTE has at most 64 in one opportunity; more stand for several opportunities in a slot.
const preambles = wholeNumber(1, 1_000);

const radio = z
  .strictObject({
    model: z
      .enum(["contention", "ideal"])
      .default("contention")
      .describe("Slotted random access, or every access let through at once."),
    slot: bounded(duration)
      .refine((ms) => ms >= 1, "must be at least 1ms")
      .prefault("5ms")
      .describe("The time between random access slots."),
    preambles: z
      .union([preambles, z.array(preambles).min(1).max(limits.cells)], {
        error: "expected a whole number from 1 to 1000, or a list with one for each cell",
      })
      .default(54)
      .describe("Preambles to choose from in a slot, for all cells or for each."),
    collision: z
      .enum(["capture", "all-fail"])
      .default("capture")
      .describe("Of the devices that chose one preamble, one wins or none does."),
    grants: wholeNumberOrUnlimited(1, 1_000).default(15).describe("Uplink grants in a slot."),
    backoff: bounded(duration)
      .prefault("60ms")
      .describe("A device with no grant waits up to this long."),
    responseWindow: bounded(duration)
      .prefault("5ms")
      .describe("From a slot until its devices act on the answer."),
    transmissions: transmissions.default(10).describe("Preambles sent before giving up."),
    detection: z
      .enum(["perfect", "ramping"])
      .default("perfect")
      .describe("With ramping, the i-th preamble is heard with probability 1 - e^-i."),
    modificationPeriod: bounded(duration)
      .prefault("0ms")
      .describe("SIB2 changes take effect at multiples of this."),
  })
  .transform((keys): RadioSettings => ({
    model: keys.model,
    slotMs: keys.slot,
    preambles: Math.max(...[keys.preambles].flat()),
    preamblesByCell: Array.isArray(keys.preambles) ? keys.preambles : undefined,
    collision: keys.collision,
    grantsPerSlot: keys.grants,
    backoffMs: keys.backoff,
    responseWindowMs: keys.responseWindow,
    transmissionsMax: keys.transmissions,
    detection: keys.detection,
    modificationPeriodMs: keys.modificationPeriod,
  }));

const paging = z
  .strictObject({
    cycle: duration
      .refine(
        (ms) => ms > 0 && ms <= 10_240 && ms % 10 === 0,
        "must be a multiple of 10ms up to 10.24s, such as 320ms, 640ms or 1.28s",
      )
      .prefault("640ms")
      .describe("The DRX cycle."),
    records: wholeNumber(1, 1_000).default(16).describe("Paging records in one occasion."),
    occasions: wholeNumber(1, 1_000_000)
      .default(3)
      .describe("Occasions that a record may miss before the eNodeB drops it."),
    t3413: bounded(positiveDuration)
      .prefault("4s")
      .describe("How long the MME waits for an answer to a page."),
    retries: wholeNumber(0, 1_000).default(2).describe("How often the MME pages again."),
  })
  .transform((keys): PagingSettings => ({
    cycleMs: keys.cycle,
    recordsPerOccasion: keys.records,
    occasionsMax: keys.occasions,
    t3413Ms: keys.t3413,
    retries: keys.retries,
  }));

const linksOfKind = (between: string) =>
  z.strictObject(impairmentKeys).optional().describe(between);

const links = z.strictObject({
  ...impairmentKeys,
  radio: linksOfKind("Between a swarm and an eNodeB."),
  shield: linksOfKind("Between an eNodeB and a shield. The keys for all links leave these out."),
  s1: linksOfKind("Between an eNodeB, or its shield, and an MME."),
  s10: linksOfKind("Between MMEs."),
  x2: linksOfKind("Between neighbouring eNodeBs."),
  s6a: linksOfKind("Between an MME and the HSS."),
  s11: linksOfKind("Between an MME and the gateway."),
  service: linksOfKind("Between the app server or the control node and an MME."),
});

const tier = (delay: string, below: string) =>
  z
    .strictObject({
      mmes: wholeNumber(1, MME_CODE_MAX).default(1).describe("MMEs at each site of this tier."),
      delay: bounded(duration).prefault(delay).describe(`One way, from ${below}.`),
    })
    .prefault({});

const sites = z.strictObject({
  enb: tier("2ms", "a device to its eNodeB"),
  sgw: tier("20ms", "an eNodeB to its SGW"),
  pgw: tier("3ms", "an SGW to the PGW"),
});

export const networkSchema = z
  .strictObject({
    plmn: digits(/^\d{3}[- ]?\d{2,3}$/, "expected MCC-MNC, such as 001-01 or 310-410")
      .transform((text) => ({ mcc: text.slice(0, 3), mnc: text.slice(3).replace(/\D/, "") }))
      .prefault("001-01")
      .describe("MCC-MNC."),
    cells: wholeNumber(1, limits.cells).default(1).describe("Hexagonal cells, an eNodeB each."),
    trackingAreas: wholeNumber(1, limits.cells)
      .default(1)
      .describe("The cells are split evenly into this many."),
    tac: wholeNumber(0, TAC_MAX)
      .default(1)
      .describe("The code of the first tracking area. The others count up from it."),
    swarms: wholeNumber(1, limits.swarms).default(1).describe("Processes that hold the devices."),
    wire: z
      .enum(WIRE_NAMES)
      .default("protobuf")
      .describe("How S1AP and NAS are encoded: with protobuf, or as real equipment does."),
    ciphering: z
      .enum(["eea2", "eea0"])
      .default("eea2")
      .describe("The NAS cipher that devices offer. With eea0, a capture is readable throughout."),
    transport: z.enum(["udp", "sctp"]).default("udp").describe("For S1 and S10."),
    radio: radio.prefault({}),
    paging: paging.prefault({}),
    links: links.prefault({}).describe("Delay, jitter and loss, for all links or by kind."),
    sites: sites.optional().describe("MMEs at eNodeB, SGW and PGW sites, in place of a pool."),
    idSpace: wholeNumber(2, 2 ** 24)
      .optional()
      .describe("Makes connection ids wrap after this many values."),
  })
  .prefault({});

export type NetworkKeys = z.output<typeof networkSchema>;
