import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import { nodeMetrics } from "../../nodes/metrics.js";
import type { Chart, DashboardLayout, Section, Unit } from "./layout.js";
import { aggregate, orNone, perSecond, quantile, series, sum } from "./promql.js";

const where = 'node=~"$node"';
const byNode = { by: ["node"], where };
const byLink = { by: ["node", "peer"], where };

function perNode(title: string, description: string, unit: Unit, expression: string): Chart {
  return { title, description, unit, series: [{ name: "{{node}}", expression }] };
}

/** Draws only what rises above zero, so that the sound links do not hide the one that is not. */
function faults(
  { by }: { by: string[] },
  title: string,
  description: string,
  unit: Unit,
  expression: string,
): Chart {
  const labels = by.map((label) => `"${label}"`).join(", ");
  const named = `label_join(${expression}, "name", " to ", ${labels})`;
  const risen = `max_over_time((${expression})[$__range:$__interval] @ end()) > 0`;
  const shown = orNone(`(${named} and ignoring (name) ${risen})`, "name", risen);
  return { title, description, unit, series: [{ name: "{{name}}", expression: shown }] };
}

const processes: Section = {
  title: "Processes",
  panels: [
    perNode(
      "CPU",
      "The share of one core that the node uses. Near 100% it falls behind.",
      "percentunit",
      perSecond(runtime.cpu, byNode),
    ),
    {
      isPercentiles: true,
      ...perNode(
        "lag, p99",
        "How late the node's timers fire. Much lag means that the machine shapes the result.",
        "s",
        quantile(0.99, runtime.lag, byNode),
      ),
    },
    perNode("memory", "The process's resident memory.", "bytes", sum(runtime.memory, byNode)),
    perNode("timers", "Timers that the node has running.", "locale", sum(runtime.timers, byNode)),
    perNode(
      "messages sent",
      "Messages that the node sends to all its peers.",
      "suffix:/s",
      perSecond(runtime.messagesSent, byNode),
    ),
    perNode(
      "send queues",
      "Bytes that wait to be sent. They grow when a peer takes no data.",
      "bytes",
      sum(runtime.sendQueue, byNode),
    ),
  ],
};

const trouble: Section = {
  title: "Trouble: only the nodes and links that had any",
  panels: [
    faults(
      byNode,
      "nodes that do not answer",
      "1 while Prometheus cannot read the node's metrics.",
      "locale",
      aggregate("min", `1 - ${series({ name: "up" }, byNode)}`, byNode),
    ),
    faults(
      byLink,
      "links that are down",
      "1 while the link does not work, as before a run begins.",
      "locale",
      aggregate("min", `1 - ${series(runtime.linkUp, byLink)}`, byLink),
    ),
    faults(
      byLink,
      "datagrams lost",
      "Datagrams that the peer sent but that never came.",
      "suffix:/s",
      perSecond(runtime.datagramsLost, byLink),
    ),
    faults(
      byLink,
      "send errors",
      "Sends that the socket refused or that a full send queue dropped.",
      "suffix:/s",
      perSecond(runtime.sendErrors, byLink),
    ),
    faults(
      byNode,
      "messages discarded",
      "Messages dropped unanswered as malformed, unexpected, forged or over a bound.",
      "suffix:/s",
      perSecond(nodeMetrics.discarded, byNode),
    ),
  ],
};

export const nodes: DashboardLayout = {
  id: "nodes",
  title: "stormbed: nodes",
  description: "What each node's process costs, and the state of its links.",
  needs: runtime.memory,
  filter: { label: "node", of: runtime.memory },
  sections: [processes, trouble],
};
