import { readdirSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { DEMO_FOLDERS, demoFiles } from "../../src/deploy/demo.js";

const FIX = "is stale: run `npm run generate:deploy`";

test("the committed deployment is what the demo scenarios generate", async () => {
  const files = await demoFiles();
  for (const [path, content] of files) {
    expect(readFileSync(path, "utf8").replaceAll("\r\n", "\n"), `${path} ${FIX}`).toBe(content);
  }
  const committed = DEMO_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
  ).filter((path) => statSync(path).isFile());
  expect(
    committed.filter((path) => !files.has(path)),
    `a folder ${FIX}`,
  ).toEqual([]);
});

test("only Grafana and Prometheus are published, and only on loopback", () => {
  const { services } = parse(readFileSync("docker-compose.yml", "utf8"));
  const ports = Object.values<{ ports?: string[] }>(services).flatMap(({ ports }) => ports ?? []);
  expect(ports.sort()).toEqual(["127.0.0.1:3000:3000", "127.0.0.1:9090:9090"]);
});

test("the Kubernetes demo requests no more than a cluster of two CPUs has to spare", () => {
  const millis = ["testbed", "monitoring"]
    .flatMap((name) => parseAllDocuments(readFileSync(`deploy/kubernetes/${name}.yaml`, "utf8")))
    .flatMap((document) => document.toJS().spec?.template?.spec.containers ?? [])
    .map(({ resources }) => parseInt(resources.requests.cpu));
  expect(millis).toHaveLength(11);
  expect(millis.reduce((sum, each) => sum + each)).toBeLessThanOrEqual(1_000);
});
