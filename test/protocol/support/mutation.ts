// Feeds damaged messages to the 3GPP codecs. `npm test` runs a few, scripts/fuzz-codecs.js many.
import assert from "node:assert";
import fc from "fast-check";
import { EncodingError } from "../../../src/protocol/messages/codec.js";
import { ueIdsOf } from "../../../src/protocol/s1ap/ue-ids.js";
import { hexOf, type Wire, WIRES } from "./wires.js";

const DRAWS_PER_KIND = 12;
/** Octets that lengths, counts and flags are sensitive to. */
const EDGES = [0x00, 0x01, 0x40, 0x7f, 0x80, 0xbf, 0xc1, 0xc4, 0xff];

export type Tally = Record<string, number>;

/** Throws unless decoding returns something that a node can answer and send on. */
function check({ codec, back }: Wire, bytes: Uint8Array): string {
  const { kind, body, answer } = codec.decode(bytes);
  ueIdsOf(bytes);
  if (answer !== undefined)
    assert.deepStrictEqual(back.decode(back.encode(answer.kind, answer.body)), answer);
  if (kind === "unreadable") return (body as { reason: string }).reason;
  try {
    const again = codec.decode(codec.encode(kind, body));
    // This alone is filled in when it is absent.
    const drx = kind === "s1SetupRequest" ? { defaultPagingDrxMs: 1_280 } : {};
    assert.deepStrictEqual(again, { kind, body: { ...drx, ...body } });
    return "read";
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    return "read, but not one that stormbed would send";
  }
}

/** Returns a function that tries `count` more mutants, and adds their outcomes to `tally`. */
export function mutationRun(seed: number): (count: number, tally: Tally) => void {
  const originals = WIRES.flatMap((wire) =>
    wire.kinds.flatMap(([kind, bodies]) =>
      fc
        .sample(bodies, { seed, numRuns: DRAWS_PER_KIND })
        .map((body) => ({ wire, bytes: wire.codec.encode(kind, body) })),
    ),
  );
  let state = seed;
  const below = (bound: number): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const pick = <Item>(list: readonly Item[]): Item => list[below(list.length)];
  const mutations: ((octets: number[], at: number) => unknown)[] = [
    (octets, at) => (octets[at] ^= 1 << below(8)),
    (octets, at) => (octets[at] = below(256)),
    (octets, at) => (octets[at] = pick(EDGES)),
    (octets, at) => octets.splice(at),
    (octets, at) => octets.splice(at, 1 + below(4)),
    (octets, at) => octets.splice(at, 0, pick(EDGES)),
    (octets, at) => octets.splice(at, 0, ...octets.slice(at, at + below(16))),
    (octets, at) => octets.splice(at, below(16), ...pick(originals).bytes.slice(below(16))),
  ];
  return (count, tally) => {
    for (let done = 0; done < count; done++) {
      const { wire, bytes } = pick(originals);
      const octets = Array.from(bytes);
      for (let left = 1 + below(3); left > 0; left--) pick(mutations)(octets, below(octets.length));
      const mutant = Uint8Array.from(octets);
      try {
        const outcome = check(wire, mutant);
        tally[outcome] = (tally[outcome] ?? 0) + 1;
      } catch (cause) {
        throw new Error(`The ${wire.name} codec failed on ${hexOf(mutant)}`, { cause });
      }
    }
  };
}
