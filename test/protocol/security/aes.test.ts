import { createCipheriv } from "node:crypto";
import { cmac } from "@noble/ciphers/aes.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Aes } from "../../../src/protocol/security/aes.js";
import { anyOctets, bytes, hex, seeded } from "./fixtures.js";

describe("128-EIA2 and 128-EEA2", () => {
  const published = new Aes().setKey(bytes("d3c5d592327fb11c4035c6680af8c6d1"));
  const count = 0x398a59b4;

  it("give integrity test set 2 of TS 33.401", () => {
    const message = bytes("484583d5afe082ae");
    expect(published.eia2({ count, bearer: 0x1a, direction: 1 }, message, 0, 8)).toBe(0xb93787e6);
  });

  it("give ciphering test set 1 of TS 33.401", () => {
    const message = bytes("981ba6824c1bfb1ab485472029b71d808ce33e2cc3c0b5fc1f3de8a6dc66b1f0");
    published.eea2({ count, bearer: 0x15, direction: 1 }, message, 0);
    expect(hex(message)).toBe("e9fed8a63d155304d71df20bf3e82214b20ed7dad2f233dc3c22d7bdeeed8e78");
  });

  it("agree with library CMAC and CTR at every length, under changing keys", () => {
    const aes = new Aes();
    const freshness = { count, bearer: 3, direction: 0 };
    const header = bytes("398a59b418000000");
    const lengths = [...Array(70).keys(), 5000];
    const keys = fc.sample(anyOctets(16), seeded);
    for (const [index, length] of lengths.entries()) {
      const key = keys[index]!;
      const message = Buffer.alloc(length, key);
      const mac = Buffer.from(cmac(Buffer.concat([header, message]), key)).readUInt32BE();
      expect(aes.setKey(key).eia2(freshness, message, 0, length)).toBe(mac);
      const iv = Buffer.concat([header, Buffer.alloc(8)]);
      const ciphered = createCipheriv("aes-128-ctr", key, iv).update(message);
      aes.eea2(freshness, message, 0);
      expect(hex(message)).toBe(hex(ciphered));
    }
  });
});
