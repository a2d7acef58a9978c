/** The pieces that all of a deployment's manifests are made of. */

export interface Pod {
  readonly name: string;
  readonly userId: number;
  readonly container: object;
  readonly volumes: readonly Volume[];
  readonly annotations?: Readonly<Record<string, string>>;
}

export interface Volume {
  readonly name: string;
  readonly mountPath: string;
  /** For example `{ emptyDir: {} }`. */
  readonly source: object;
}

export interface Port {
  readonly name: string;
  readonly port: number;
  readonly protocol: "TCP" | "UDP";
}

function labelsOf(name: string): Record<string, string> {
  return { "app.kubernetes.io/part-of": "stormbed", "app.kubernetes.io/name": name };
}

export function object(apiVersion: string, kind: string, name: string, body: object): object {
  return { apiVersion, kind, metadata: { name, labels: labelsOf(name) }, ...body };
}

export function scratch(name: string, mountPath: string): Volume {
  return { name, mountPath, source: { emptyDir: {} } };
}

/** No CPU limit: a throttled node would measure its own lag. */
export function requests(cpuMillis: number, memoryMiB: number): object {
  return { requests: { cpu: `${cpuMillis}m`, memory: `${memoryMiB}Mi` } };
}

export function containerPorts(ports: readonly Port[]): object[] {
  return ports.map(({ name, port, protocol }) => ({ name, containerPort: port, protocol }));
}

export function podSpec(pod: Pod, restartPolicy: "Always" | "Never"): object {
  const { name, userId, container, volumes } = pod;
  return {
    restartPolicy,
    automountServiceAccountToken: false,
    enableServiceLinks: false,
    terminationGracePeriodSeconds: 10,
    securityContext: {
      runAsNonRoot: true,
      runAsUser: userId,
      fsGroup: userId,
      seccompProfile: { type: "RuntimeDefault" },
    },
    containers: [
      {
        name,
        ...container,
        securityContext: {
          allowPrivilegeEscalation: false,
          readOnlyRootFilesystem: true,
          capabilities: { drop: ["ALL"] },
        },
        volumeMounts: volumes.map((volume) => ({ name: volume.name, mountPath: volume.mountPath })),
      },
    ],
    volumes: volumes.map((volume) => ({ name: volume.name, ...volume.source })),
  };
}

function template(pod: Pod, restartPolicy: "Always" | "Never"): object {
  return {
    metadata: { labels: labelsOf(pod.name), annotations: pod.annotations },
    spec: podSpec(pod, restartPolicy),
  };
}

export function deployment(pod: Pod): object {
  return object("apps/v1", "Deployment", pod.name, {
    spec: {
      replicas: 1,
      // Two pods must never answer to one node's name.
      strategy: { type: "Recreate" },
      selector: { matchLabels: labelsOf(pod.name) },
      template: template(pod, "Always"),
    },
  });
}

/** Runs once: an exit code other than 0 is a verdict, and no reason to try again. */
export function job(pod: Pod): object {
  return object("batch/v1", "Job", pod.name, {
    spec: { backoffLimit: 0, template: template(pod, "Never") },
  });
}

export function service(name: string, ports: readonly Port[], spec: object = {}): object {
  return object("v1", "Service", name, { spec: { ...spec, selector: labelsOf(name), ports } });
}
