import { expect, test } from "vitest";
import { readAddresses } from "../../../../src/runtime/live/conductor/address-book.js";
import type { VariantPlan } from "../../../../src/scenario/plan.js";

const nodes = [{ name: "enb-1" }, { name: "mme-1" }];
const variants = ["plain", "aimd"].map((variant) => ({ variant, nodes }) as unknown as VariantPlan);

test("the most exact form wins", () => {
  const book = readAddresses(
    ["{variant}-{node}", "mme-1=core.{variant}:81", "aimd/mme-1=[::1]:82"],
    variants,
  );
  expect([...book.values()].flatMap((addresses) => [...addresses.values()])).toEqual([
    { host: "plain-enb-1", port: 9464 },
    { host: "core.plain", port: 81 },
    { host: "aimd-enb-1", port: 9464 },
    { host: "::1", port: 82 },
  ]);
});

test.each([
  [["enb-1={variant}:1"], "plain/mme-1 has no address"],
  [["{node}"], "both plain/enb-1 and aimd/enb-1"],
  [["mme-2=a:1"], 'no node is called "mme-2"'],
  [["a", "b"], "a template twice"],
  [["http://{node}"], "give HOST:PORT"],
  [["{node}:70000"], "give HOST:PORT"],
])("%j is refused", (specs, message) => {
  expect(() => readAddresses(specs, variants)).toThrow(message);
});
