import { z } from "zod";
import { positiveDurationOrUnlimited, wholeNumber } from "../../kernel/units.js";
import { limits } from "../limits.js";
import { apn, bounded } from "./values.js";
import { SCTP_ROUTES } from "../../nodes/settings.js";
import { parseAddress, S1_PORT, SCTP_UDP_PORT } from "../address.js";
import { capacity, queue } from "./queue.js";

const cost = (units: number) => z.number().min(0).max(1_000).default(units);

const weight = wholeNumber(0, 255);

/** What `init --real` writes, since no address is built in. */
const ADDRESS_TO_FILL_IN = "YOUR_MME";
const ADDRESS = "expected HOST or HOST:PORT, such as 192.0.2.2, or a list of them for a pool";

const addresses = z
  .union([z.literal(false), z.string(), z.array(z.string()).min(1).max(limits.poolMembers)], {
    error: ADDRESS,
  })
  .transform((written, context) =>
    (written === false ? [] : [written].flat()).flatMap((text) => {
      if (text === ADDRESS_TO_FILL_IN) {
        context.addIssue({
          code: "custom",
          message: "put your MME's address here, as HOST or HOST:PORT",
        });
        return [];
      }
      const address = parseAddress(text.trim(), S1_PORT);
      if (address !== undefined && !["0.0.0.0", "::"].includes(address.host)) return [address];
      context.addIssue({ code: "custom", message: ADDRESS });
      return [];
    }),
  );

export const mmeSchema = z
  .strictObject({
    address: addresses
      .prefault(false)
      .describe("An external MME, as HOST or HOST:PORT, or a list for a pool. It gets real load."),
    sctp: z
      .enum(["auto", ...SCTP_ROUTES])
      .default("auto")
      .describe("How to reach an external MME: the kernel's SCTP, raw IP, or SCTP over UDP."),
    udpPort: wholeNumber(1, 65_535)
      .default(SCTP_UDP_PORT)
      .describe("The external MME's port for SCTP over UDP."),
    count: wholeNumber(1, limits.poolMembers).default(1).describe("MMEs in the pool."),
    capacity: capacity.prefault("1000/s").describe("Units of work for each MME, or unlimited."),
    relativeCapacity: z
      .union([weight, z.array(weight)], {
        error: "expected a whole number from 0 to 255, or a list with one for each MME",
      })
      .default(255)
      .describe("The weights by which eNodeBs choose an MME."),
    queue: queue
      .prefault("0.4s")
      .describe("Messages that may wait, or a time's worth of the capacity."),
    order: z
      .enum(["fifo", "priority"])
      .default("fifo")
      .describe("With priority: emergencies, then procedures under way, and low priority last."),
    staleAfter: bounded(positiveDurationOrUnlimited)
      .prefault("unlimited")
      .describe("A message that has waited this long is dropped unserved."),
    retransmits: z
      .boolean()
      .default(true)
      .describe("false for an MME that never repeats a NAS message that went unanswered."),
    costs: z
      .strictObject({
        attach: cost(1),
        "service-request": cost(1),
        tau: cost(1),
        detach: cost(1),
        "pdn-connect": cost(1),
        "pdn-disconnect": cost(1),
        "bearer-request": cost(1),
        followUp: cost(0).describe("Any later message of a procedure."),
        reject: cost(0).describe("A scheme's reject on arrival."),
      })
      .prefault({})
      .describe("Units of work for each message. One that costs 0 skips the queue."),
    t3412: bounded(positiveDurationOrUnlimited)
      .prefault("54min")
      .describe("The periodic tracking area update timer, or unlimited."),
    apns: z
      .array(apn)
      .min(1)
      .max(100)
      .optional()
      .describe("The APNs served. By default, all that the devices use."),
  })
  .prefault({});

export type MmeKeys = z.output<typeof mmeSchema>;

export const shieldSchema = z
  .union([z.strictObject({}), z.boolean()], {
    error: "expected {} for a shield, which has no options, or false for none",
  })
  .optional()
  .transform((written) => written !== undefined && written !== false);
