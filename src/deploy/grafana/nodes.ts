import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import { nodeMetrics } from "../../nodes/metrics.js";
import type { DashboardLayout, Panel, Unit } from "./layout.js";
import { perSecond, quantile, series, sum } from "./promql.js";

const where = 'node=~"$node"';
const byNode = { by: ["node"], where };
const byLink = { by: ["node", "peer"], where };

function panelsWith(legend: string) {
  return (title: string, description: string, unit: Unit, expression: string): Panel => ({
    title,
    description,
    unit,
    colourBySeries: true,
    queries: [{ expression, legend }],
  });
}

const perNode = panelsWith("{{node}}");
const perLink = panelsWith("{{node}} with {{peer}}");

export const nodes: DashboardLayout = {
  id: "nodes",
  title: "stormbed: nodes",
  description: "What each node's process costs, and the state of its links.",
  variables: [
    { label: "variant", from: runtime.memory.name },
    { label: "node", from: series(runtime.memory) },
  ],
  sections: [
    {
      title: "Processes",
      lines: [
        [
          perNode(
            "CPU",
            "The share of one core that the node uses. Near 100% it falls behind.",
            "percentunit",
            perSecond(runtime.cpu, byNode),
          ),
          perNode("Memory", "The process's resident memory.", "bytes", sum(runtime.memory, byNode)),
        ],
        [
          perNode(
            "Lag, 99th percentile",
            "How long after its due time the node gets round to a timer.",
            "s",
            quantile(0.99, runtime.lag, byNode),
          ),
          perNode(
            "Timers",
            "Timers that the node has running.",
            "short",
            sum(runtime.timers, byNode),
          ),
          perNode(
            "Scraped",
            "1 while Prometheus can read the node's metrics.",
            "none",
            sum({ name: "up" }, byNode),
          ),
        ],
      ],
    },
    {
      title: "Links",
      lines: [
        [
          perLink("Link up", "1 while the link works.", "none", sum(runtime.linkUp, byLink)),
          perLink(
            "Messages sent",
            "Messages that the node sends to each peer.",
            "cps",
            perSecond(runtime.messagesSent, byLink),
          ),
          perLink(
            "Send queue",
            "Bytes that wait to be sent. It grows when a peer takes no data.",
            "bytes",
            sum(runtime.sendQueue, byLink),
          ),
        ],
        [
          perLink(
            "Datagrams lost",
            "Datagrams that the peer numbered but that never came.",
            "cps",
            perSecond(runtime.datagramsLost, byLink),
          ),
          perLink(
            "Send errors",
            "Sends that the socket refused or that a full send queue dropped.",
            "cps",
            perSecond(runtime.sendErrors, byLink),
          ),
          perNode(
            "Messages discarded",
            "Messages dropped unanswered as malformed, unexpected, forged or over a bound.",
            "cps",
            perSecond(nodeMetrics.discarded, byNode),
          ),
        ],
      ],
    },
  ],
};
