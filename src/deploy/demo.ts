import { loadScenario } from "../scenario/load.js";
import { watchFiles } from "./compose-monitoring.js";
import { composeFiles } from "./compose.js";
import { sourceDockerfile } from "./dockerfile.js";
import { inFolder, type Files } from "./files.js";
import { kubernetesFiles } from "./kubernetes/manifests.js";
import type { Testbed } from "./workloads.js";

const IMAGE = "stormbed:local";

/** The repository's folders that hold nothing but files of `demoFiles`. */
export const DEMO_FOLDERS = ["deploy", "grafana"];

async function builtIn(name: string): Promise<Testbed> {
  return { name, source: name, variants: (await loadScenario(name)).variants };
}

/** The deployment that the repository holds, which builds its image from the checkout. */
export async function demoFiles(): Promise<Files> {
  const testbed = await builtIn("demo");
  const profiles = { admme: await builtIn("admme-small") };
  return new Map([
    ["Dockerfile", sourceDockerfile],
    ...composeFiles({ testbed, profiles, image: IMAGE, buildContext: "." }),
    ...watchFiles(),
    ...inFolder("deploy", kubernetesFiles(testbed, IMAGE)),
  ]);
}
