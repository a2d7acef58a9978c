import { GRAFANA, GRAFANA_URL } from "../monitoring.js";
import { PRIVATE_FOLDER, RUNS_FOLDER, slugOf, type Testbed } from "../workloads.js";
import { KEYS_SECRET, TOKEN_SECRET } from "./manifests.js";

export interface CommandOptions {
  readonly image: string;
  readonly imageFolder: string;
  readonly endless: boolean;
}

/** They can be pasted as one block, since each waits for what the next needs. */
export function kubernetesCommands(
  { name, keyFiles = [] }: Testbed,
  { image, imageFolder, endless }: CommandOptions,
): string[] {
  const namespace = `stormbed-${slugOf(name)}`;
  const kubectl = `kubectl -n ${namespace}`;
  const forward = `${kubectl} port-forward service/grafana ${GRAFANA.port}`;
  const results = [
    "# The log cannot be read until the pod has started. The Job completes if the thresholds hold.",
    `until ${kubectl} logs --follow job/conductor; do sleep 2; done`,
    `${kubectl} apply -f results-pod.yaml`,
    `${kubectl} wait --for=condition=Ready pod/results --timeout=10m`,
    `${kubectl} cp results:${RUNS_FOLDER} runs`,
  ];
  return [
    `docker build -t ${image} ${imageFolder}`,
    image.includes("/")
      ? `docker push ${image}`
      : `# A local cluster may need the image loaded now, as with: kind load docker-image ${image}`,
    `kubectl create namespace ${namespace}`,
    `${kubectl} create secret generic ${TOKEN_SECRET} --from-literal=token="$(openssl rand -hex 32)"`,
    ...(keyFiles.length > 0
      ? [`${kubectl} create secret generic ${KEYS_SECRET} --from-file=${PRIVATE_FOLDER}`]
      : []),
    // Before the nodes, or a short run could end before Prometheus has started.
    `${kubectl} apply -f kubernetes/monitoring.yaml`,
    `${kubectl} wait --for=condition=Available deployment/prometheus deployment/grafana --timeout=10m`,
    `${kubectl} apply -f kubernetes/testbed.yaml`,
    `# Watch it at ${GRAFANA_URL}.`,
    ...(endless ? [forward] : [`${forward} &`, ...results]),
    `# To remove it all: kubectl delete namespace ${namespace}`,
  ];
}
