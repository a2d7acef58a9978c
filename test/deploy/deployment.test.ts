import { readdirSync } from "node:fs";
import { Deployment } from "kubernetes-models/apps/v1/Deployment";
import { Job } from "kubernetes-models/batch/v1/Job";
import { ConfigMap } from "kubernetes-models/v1/ConfigMap";
import { PersistentVolumeClaim } from "kubernetes-models/v1/PersistentVolumeClaim";
import { Pod } from "kubernetes-models/v1/Pod";
import { Service } from "kubernetes-models/v1/Service";
import { describe, expect, test } from "vitest";
import { parse, parseAllDocuments } from "yaml";
import { composeFiles } from "../../src/deploy/compose.js";
import type { Files } from "../../src/deploy/files.js";
import { kubernetesCommands } from "../../src/deploy/kubernetes/commands.js";
import { kubernetesFiles } from "../../src/deploy/kubernetes/manifests.js";
import { workloadsOf, type Testbed } from "../../src/deploy/workloads.js";
import { parseScenario } from "../../src/scenario/load.js";

const DNS_LABEL = /^[a-z]([a-z0-9-]{0,61}[a-z0-9])?$/;
const MODELS = { Deployment, Job, ConfigMap, PersistentVolumeClaim, Pod, Service };

async function testbedOf(keys: string, variants = ["plain", "other"]): Promise<Testbed> {
  const scenario = await parseScenario(`
devices: { phones: { count: 10, traffic: [{ do: trigger, shape: instant }] } }
${keys}`);
  const plans = variants.map((variant) => ({ ...scenario.variants[0]!, variant }));
  return { name: "test", source: "/app/test.yaml", variants: plans };
}

const asYaml11 = (files: Files, path: string) => parse(String(files.get(path)), { version: "1.1" });
const composeOf = (testbed: Testbed) => composeFiles({ testbed, image: "i:1", buildContext: "." });

function manifestsOf(testbed: Testbed) {
  return [...kubernetesFiles(testbed, "i:1").values()].flatMap((text) =>
    parseAllDocuments(String(text), { version: "1.1" }).map((document) => document.toJS()),
  );
}

describe("names", () => {
  const long = "x".repeat(60);
  const names = ["a b", "a.b", "a-b", "a-b-2", "no", "1e3", "風", "雨", `${long}1`, `${long}2`];

  test("every node has a host name of its own, at which the conductor looks for it", async () => {
    const { nodes, conductorArgs } = workloadsOf(await testbedOf("duration: 1s", names));
    expect(new Set(nodes.map(({ host }) => host)).size).toBe(names.length * 4);
    for (const { host, labels } of nodes) {
      expect(host).toMatch(DNS_LABEL);
      const own = `--address=${labels.variant}/${labels.node}=`;
      const address = conductorArgs.find((arg) => arg.startsWith(own))?.slice(own.length);
      expect(address ?? `${labels.variant}-${labels.node}:9464`).toBe(`${host}:9464`);
    }
  });

  test("a variant's name stays text in labels and commands", async () => {
    const variants = ["no", "1e3", "0x1", "1_000", "${HOME} $(HOME)"];
    const testbed = await testbedOf("duration: 1s", variants);
    const files = composeOf(testbed);
    const targets = asYaml11(files, "deploy/prometheus.yml").scrape_configs[0].static_configs;
    const labelled = targets.map(({ labels }: { labels: { variant: string } }) => labels.variant);
    expect([...new Set(labelled)]).toEqual(variants);
    const escaped = "--variant=$${HOME} $$(HOME)";
    const host = "home-home-mme-1";
    expect(asYaml11(files, "docker-compose.yml").services[host].command).toContain(escaped);
    const pod = manifestsOf(testbed).find(
      (m) => m.kind === "Deployment" && m.metadata.name === host,
    );
    expect(pod.spec.template.spec.containers[0].args).toContain(escaped);
  });
});

describe("Compose", () => {
  test("a one-shot conductor writes to ./runs and is never restarted", async () => {
    const { services } = asYaml11(composeOf(await testbedOf("duration: 1s")), "docker-compose.yml");
    expect(services.conductor.volumes).toContain("./runs:/runs:z");
    expect(services.conductor.restart).toBeUndefined();
    expect(services.conductor.depends_on).toHaveLength(8);
  });

  test("the HSS, the gateway and a shield get containers too", async () => {
    const keys = "duration: 1s\nhss: {}\ngateway: {}\nshield: {}";
    const testbed = await testbedOf(keys, ["plain"]);
    const hosts = ["plain-hss-1", "plain-gateway-1", "plain-shield-1"];
    const { services } = asYaml11(composeOf(testbed), "docker-compose.yml");
    expect(services.conductor.depends_on).toEqual(expect.arrayContaining(hosts));
    const deployed = manifestsOf(testbed).filter(({ kind }) => kind === "Deployment");
    expect(deployed.map(({ metadata }) => metadata.name)).toEqual(expect.arrayContaining(hosts));
  });

  test("more nodes than a network holds are refused", async () => {
    const testbed = await testbedOf("duration: 1s\nnetwork: { cells: 500 }");
    expect(() => composeOf(testbed)).toThrow(/1006 node containers.*deploy kubernetes/);
  });
});

describe.each([
  ["1s", "Job"],
  ["unlimited", "Deployment"],
])("Kubernetes, with a duration of %s", async (duration, conductorKind) => {
  const faults = "faults: [{ at: 100ms, restart: mme-1, down: 100ms }]";
  const manifests = manifestsOf(await testbedOf(`duration: ${duration}\n${faults}`));
  const find = (kind: string, name: string) =>
    manifests.find((manifest) => manifest.kind === kind && manifest.metadata.name === name);

  test("every manifest passes Kubernetes's schema, and a broken one does not", () => {
    for (const manifest of manifests) {
      const Model = MODELS[manifest.kind as keyof typeof MODELS];
      expect(manifest.apiVersion).toBe(Model.apiVersion);
      new Model(manifest).validate();
      expect(JSON.stringify(manifest).length).toBeLessThan(200_000);
    }
    const broken = structuredClone(find("Deployment", "plain-mme-1"));
    delete broken.spec.template.spec.containers[0].name;
    expect(() => new Deployment(broken).validate()).toThrow(/name/);
    expect(find(conductorKind, "conductor")).toBeDefined();
  });

  test("each service selects one pod, and each volume's source exists", () => {
    for (const { kind, metadata, spec } of manifests) {
      if (kind === "Service") {
        expect(spec.selector).toEqual(
          find("Deployment", metadata.name).spec.template.metadata.labels,
        );
      }
      for (const { projected, persistentVolumeClaim: claim } of spec?.template?.spec.volumes ??
        []) {
        for (const { configMap } of projected?.sources ?? []) {
          expect(find("ConfigMap", configMap.name)).toBeDefined();
        }
        if (claim) expect(find("PersistentVolumeClaim", claim.claimName)).toBeDefined();
      }
    }
    expect(manifests.map(({ kind }) => kind)).not.toContain("Secret");
  });

  test("Grafana mounts every dashboard", () => {
    const { volumes } = find("Deployment", "grafana").spec.template.spec;
    const { sources } = volumes.find(
      ({ name }: { name: string }) => name === "grafana-dashboards",
    ).projected;
    const files = sources.flatMap(({ configMap }: { configMap: { name: string } }) =>
      Object.keys(find("ConfigMap", configMap.name).data),
    );
    expect(files.sort()).toEqual(readdirSync("grafana/dashboards"));
  });

  test("a node is found before it is ready, and is not killed for a fault", () => {
    expect(find("Service", "plain-enb-1").spec.publishNotReadyAddresses).toBe(true);
    const container = (name: string) => find("Deployment", name).spec.template.spec.containers[0];
    expect(container("plain-enb-1").livenessProbe.httpGet.path).toBe("/healthz");
    expect(container("plain-mme-1").livenessProbe).toBeUndefined();
  });
});

describe("Kubernetes, with subscriber lists", async () => {
  const testbed = { ...(await testbedOf("duration: 1s")), keyFiles: ["subscribers-1.csv"] };
  const options = { image: "registry.example/i:1", imageFolder: "image", endless: false };
  const commands = kubernetesCommands(testbed, options).filter((line) => !line.startsWith("#"));

  test("the nodes and the conductor get them from a Secret that no other user can read", () => {
    const secret = { secretName: "stormbed-subscribers", defaultMode: 0o440 };
    const pods = manifestsOf(testbed).flatMap(({ spec }) => spec?.template?.spec ?? []);
    const without = pods.filter(
      ({ volumes }) => !JSON.stringify(volumes).includes(JSON.stringify(secret)),
    );
    expect(without.map(({ containers }) => containers[0].name)).toEqual(["prometheus", "grafana"]);
    for (const { securityContext } of pods) expect(securityContext.fsGroup).toBeGreaterThan(0);
  });

  test("each command comes after what it needs, and none blocks or deletes", () => {
    expect(commands).toEqual(
      [
        /^docker build/,
        /^docker push registry.example\/i:1$/,
        /create namespace/,
        /create secret generic stormbed-token/,
        /create secret generic stormbed-subscribers --from-file=secrets$/,
        /apply -f kubernetes\/monitoring.yaml$/,
        /wait --for=condition=Available .*deployment\/grafana --timeout/,
        /apply -f kubernetes\/testbed.yaml$/,
        /port-forward service\/grafana 3000 &$/,
        /^until .* logs --follow job\/conductor;/,
        /apply -f results-pod.yaml$/,
        /wait --for=condition=Ready pod\/results --timeout/,
        /cp results:\/runs runs$/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});
