import { join } from "node:path";
import { expect, test } from "vitest";
import { parseScenario } from "../../../src/scenario/load.js";
import { temporaryFolder } from "../../support/cli.js";
import { planOf, refusalOf } from "../support.js";

// Test set 1 of TS 35.207.
const K = "465b5ce8b199b49faa5f0a2ee238a6bc";
const OP = "cdc202d5123e20f62b6d676ac72cb318";
const OPC = "cd63cb71954a9f4e48a5994e37a02baf";
const ROW = `ue1,mil,001010000000007,${K},opc,${OPC},8000,000000000020,9,dynamic`;

function scenario(csv: string | Uint8Array, keys = "") {
  const yaml = `duration: 1s\ndevices: { a: { subscribers: u.csv, ${keys} } }`;
  return [yaml, { file: join(temporaryFolder({ "u.csv": csv }), "s.yaml") }] as const;
}

test.each<[string, string | Uint8Array]>([
  ["srsepc's", `# IMSI: the identity\n\n${ROW}\n#${ROW.replace("7", "8")}`],
  ["srsepc's, with OP", ROW.replace(`opc,${OPC}`, `op,${OP}`)],
  ["srsepc's, with its header", `# Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc\n${ROW}`],
  [
    "a spreadsheet's",
    Buffer.from(
      `\uFEFFSIMs;;\r\n${ROW.replaceAll(",", ";").replace(/;0+/g, ";").toUpperCase()}`,
      "utf16le",
    ),
  ],
  [
    "a vendor's, split by spaces",
    `PIN1 ICCID  IMSI KI OPC SQN\n1234 8988   001010000000007 ${K} ${OPC} 20`,
  ],
  ["a vendor's", `ICCID,IMSI,Ki,OP,SQN\n8988,'001010000000007,0x${K},${OP},20`],
])("a subscriber list may be %s", async (_, csv) => {
  expect((await planOf(...scenario(csv))).network.groups[0]).toMatchObject({
    count: 1,
    subscribers: [
      {
        imsi: "001010000000007",
        k: Buffer.from(K, "hex"),
        amf: 0x8000,
        sqn: 32,
        algorithm: "milenage",
      },
    ],
  });
  const opc = (await planOf(...scenario(csv))).network.groups[0]?.subscribers?.[0]?.opc ?? [];
  expect(Buffer.from(opc).toString("hex")).toBe(OPC);
});

test("the first of two rows with one IMSI counts, with a warning", async () => {
  const { variants, warnings } = await parseScenario(
    ...scenario(`${ROW}\n${ROW.replace("mil", "xor")}`),
  );
  expect(variants[0]?.network.groups[0]?.subscribers).toMatchObject([{ algorithm: "milenage" }]);
  expect(warnings.join()).toContain("u.csv:2: an IMSI is repeated");
});

test("count takes the first rows, and no more than there are", async () => {
  const csv = "310410000000005\n310410000000002";
  const { groups } = (await planOf(...scenario(csv, "count: 1"))).network;
  expect(groups[0]?.subscribers?.map(({ imsi }) => imsi)).toEqual(["310410000000005"]);
  expect(await refusalOf(...scenario(csv, "count: 3"))).toContain("more than the 2 subscribers");
});

test.each([
  [
    ROW.replace("001010000000007", "1.01E+12"),
    'u.csv:1: "1.01E+12" is a number that a spreadsheet has rounded',
  ],
  [ROW.replace("001010000000007", "1020000000007"), "may have lost leading zeros"],
  [ROW.replace(K, K.slice(1)), "must be 32 hex digits, but has 31"],
  [ROW.replace("mil", "tuak"), "write mil or xor"],
  [`${ROW}\n${ROW.replace(",dynamic", "")}`, "u.csv:2: the row has 9 columns"],
  [`imsi,k\n001010000000007,${K}`, "needs an OP or OPc"],
  [`imsi,secret,opc\n001010000000007,${K},${OPC}`, "add a column k"],
  [`sim,k,opc\nx,${K},${OPC}`, "a header such as imsi,k,opc"],
])("a bad list is refused, and no key is shown (%#)", async (csv, message) => {
  const refusal = await refusalOf(...scenario(csv));
  expect(refusal).toContain(message);
  expect(refusal).not.toContain(K.slice(1));
});

test("a header in a comment draws no warning", async () => {
  const header = '# Format: "Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc"';
  expect((await parseScenario(...scenario(`${header}\n${ROW}`))).warnings).toEqual([]);
});
