import { expect, test } from "vitest";
import { helpTexts, metricsInCode, metricsInDocs } from "./metric-names.js";

test("docs/metrics.md has a row for every metric in the code, and for no other", async () => {
  const inCode = [...(await metricsInCode())].sort();
  expect(inCode).toContain("stormbed_mme_dropped_total");
  expect(inCode).toContain("stormbed_link_up");
  expect([...metricsInDocs().keys()].sort()).toEqual(inCode);
});

test("a row's meaning is the metric's help text", async () => {
  const documented = metricsInDocs();
  for (const [name, help] of await helpTexts()) {
    expect.soft(documented.get(name)?.meaning, name).toBe(help);
  }
});

test("a counter's name ends in _total, and a histogram's in _seconds", () => {
  for (const [name, { type }] of metricsInDocs()) {
    expect(name.endsWith("_total"), name).toBe(type === "counter");
    if (type === "histogram") expect(name).toMatch(/_seconds$/);
  }
});
