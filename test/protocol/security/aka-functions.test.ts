import { describe, expect, it } from "vitest";
import { deriveOpc, Milenage } from "../../../src/protocol/security/milenage.js";
import { XorAlgorithm } from "../../../src/protocol/security/xor-algorithm.js";
import { bytes, hex } from "./fixtures.js";

const sets = [
  {
    set: 1,
    k: "465b5ce8b199b49faa5f0a2ee238a6bc",
    rand: "23553cbe9637a89d218ae64dae47bf35",
    sqn: "ff9bb4d0b607",
    amf: "b9b9",
    op: "cdc202d5123e20f62b6d676ac72cb318",
    opc: "cd63cb71954a9f4e48a5994e37a02baf",
    f1: "4a9ffac354dfafb3",
    f1Star: "01cfaf9ec4e871e9",
    f2: "a54211d5e3ba50bf",
    f3: "b40ba9a3c58b2a05bbf0d987b21bf8cb",
    f4: "f769bcd751044604127672711c6d3441",
    f5: "aa689c648370",
    f5Star: "451e8beca43b",
  },
  {
    set: 2,
    k: "0396eb317b6d1c36f19c1c84cd6ffd16",
    rand: "c00d603103dcee52c4478119494202e8",
    sqn: "fd8eef40df7d",
    amf: "af17",
    op: "ff53bade17df5d4e793073ce9d7579fa",
    opc: "53c15671c60a4b731c55b4a441c0bde2",
    f1: "5df5b31807e258b0",
    f1Star: "a8c016e51ef4a343",
    f2: "d3a628ed988620f0",
    f3: "58c433ff7a7082acd424220f2b67c556",
    f4: "21a8c1f929702adb3e738488b9f5c5da",
    f5: "c47783995f72",
    f5Star: "30f1197061c1",
  },
  {
    set: 3,
    k: "fec86ba6eb707ed08905757b1bb44b8f",
    rand: "9f7c8d021accf4db213ccff0c7f71a6a",
    sqn: "9d0277595ffc",
    amf: "725c",
    op: "dbc59adcb6f9a0ef735477b7fadf8374",
    opc: "1006020f0a478bf6b699f15c062e42b3",
    f1: "9cabc3e99baf7281",
    f1Star: "95814ba2b3044324",
    f2: "8011c48c0c214ed2",
    f3: "5dbdbb2954e8f3cde665b046179a5098",
    f4: "59a92d3b476a0443487055cf88b2307b",
    f5: "33484dc2136b",
    f5Star: "deacdd848cc6",
  },
];

describe("Milenage", () => {
  it.each(sets)("gives test set $set of TS 35.207", (set) => {
    const milenage = new Milenage(bytes(set.k), bytes(set.opc), bytes(set.rand));
    expect(hex(deriveOpc(bytes(set.k), bytes(set.op)))).toBe(set.opc);
    for (const name of ["f1", "f1Star", "f2", "f3", "f4", "f5", "f5Star"] as const) {
      expect(hex(milenage[name](bytes(set.sqn + set.amf))), name).toBe(set[name]);
    }
  });

  it("keeps subscribers apart when their calls alternate", () => {
    const all = sets.map(({ k, opc, rand }) => new Milenage(bytes(k), bytes(opc), bytes(rand)));
    deriveOpc(new Uint8Array(16), new Uint8Array(16));
    expect(all.toReversed().map((each) => hex(each.f3()))).toEqual(
      sets.toReversed().map(({ f3 }) => f3),
    );
  });
});

describe("the test algorithm of TS 34.108", () => {
  it("agrees with the example of another implementation, pfk-milenage", () => {
    const xor = new XorAlgorithm(bytes("000102030405060708090a0b0c0d0e0f"), bytes("34".repeat(16)));
    expect(hex(xor.f1(bytes("0000000000018000")))).toBe("343536373030b233");
    expect(hex(xor.f1Star(bytes("0000000000018000")))).toBe("343536373030b233");
    expect(hex(xor.f2())).toBe("3435363730313233");
    expect(hex(xor.f3())).toBe("353637303132333c3d3e3f38393a3b34");
    expect(hex(xor.f4())).toBe("3637303132333c3d3e3f38393a3b3435");
    expect(hex(xor.f5())).toBe("37303132333c");
    expect(hex(xor.f5Star())).toBe("37303132333c");
  });
});
