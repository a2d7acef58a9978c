import assert from "node:assert/strict";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  answerChallenge,
  makeVector,
  nextSqn,
  sqnFromAuts,
} from "../../../src/protocol/security/aka.js";
import { anyOctets, bytes, hex, KASME, seeded, subscriber, withOneBitFlipped } from "./fixtures.js";

const rand = bytes("23553cbe9637a89d218ae64dae47bf35");
const plmn = bytes("00f110");
const SQN = 0xff9bb4d0b607;
const SQN_MAX = 2 ** 48 - 1;
const AUTN = "55f328b43577b9b94a9ffac354dfafb3";
const AUTS = "ba853f3c123ccf44e93596e355c6";

describe("authentication with test set 1 of TS 35.207", () => {
  it("makes the vector", () => {
    const { autn, xres, kasme } = makeVector(subscriber, SQN, rand, plmn);
    expect([autn, xres, kasme].map(hex)).toEqual([AUTN, "a54211d5e3ba50bf", KASME]);
  });

  it("answers a replayed challenge with AUTS", () => {
    const answer = answerChallenge(subscriber, SQN, rand, bytes(AUTN), plmn);
    assert(answer.outcome === "synch-failure");
    expect(hex(answer.auts)).toBe(AUTS);
    expect(sqnFromAuts(subscriber, rand, answer.auts)).toBe(SQN);
  });

  it("refuses AUTN and AUTS with any bit changed, or of another length", () => {
    const damaged = (text: string) => [
      ...withOneBitFlipped(bytes(text)),
      ...["", text.slice(0, -2), text + "00"].map(bytes),
    ];
    for (const autn of damaged(AUTN)) {
      expect(answerChallenge(subscriber, 0, rand, autn, plmn).outcome).toBe("mac-failure");
    }
    for (const auts of damaged(AUTS)) expect(sqnFromAuts(subscriber, rand, auts)).toBeUndefined();
    for (const other of damaged(hex(rand))) {
      expect(answerChallenge(subscriber, 0, other, bytes(AUTN), plmn).outcome).toBe("mac-failure");
      expect(sqnFromAuts(subscriber, other, bytes(AUTS))).toBeUndefined();
    }
  });
});

describe.each(["milenage", "xor"] as const)("authentication with %s", (algorithm) => {
  const usim = { ...subscriber, algorithm };
  const challenge = (hssSqn: number, usimSqn: number, hss = usim) =>
    answerChallenge(usim, usimSqn, rand, makeVector(hss, nextSqn(hssSqn), rand, plmn).autn, plmn);

  it("leaves both sides with the same RES, key and SQN", () => {
    const anySqn = fc.integer({ min: 0, max: SQN_MAX });
    fc.assert(
      fc.property(anyOctets(16), anyOctets(16), anySqn, (k, anyRand, highest) => {
        const sqn = nextSqn(highest);
        const { autn, xres, kasme } = makeVector({ ...usim, k }, sqn, anyRand, plmn);
        expect(answerChallenge({ ...usim, k }, highest, anyRand, autn, plmn)).toEqual({
          outcome: "ok",
          res: xres,
          kasme,
          sqn,
        });
      }),
      seeded,
    );
  });

  it("fails the MAC under another K", () => {
    expect(challenge(0, 0, { ...usim, k: new Uint8Array(16) }).outcome).toBe("mac-failure");
  });

  it("refuses a vector without the separation bit", () => {
    expect(challenge(0, 0, { ...usim, amf: 0x725c }).outcome).toBe("not-eps");
  });

  it.each([0xf1e8a523a36d, 1000])("resynchronises with a USIM at %i", (usimSqn) => {
    const answer = challenge(0, usimSqn);
    assert(answer.outcome === "synch-failure");
    expect(sqnFromAuts(usim, rand, answer.auts)).toBe(usimSqn);
    expect(challenge(usimSqn, usimSqn).outcome).toBe("ok");
  });

  it("goes on when the SQN wraps", () => {
    expect(challenge(SQN_MAX, SQN_MAX)).toMatchObject({ outcome: "ok", sqn: 0 });
  });
});

it("steps SEQ and IND by one each", () => {
  expect([0, 33, 31, 2 ** 40, SQN_MAX].map(nextSqn)).toEqual([33, 66, 32, 2 ** 40 + 33, 0]);
});
