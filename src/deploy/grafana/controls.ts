import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import {
  cellMetrics as cell,
  groupMetrics as group,
  mmeMetrics as mme,
} from "../../nodes/metrics.js";
import type { DashboardLayout, Section } from "./layout.js";
import { orZero, perSecond, sum } from "./promql.js";

const grantDecisions = { name: "stormbed_grant_decisions_total" };

const paging: Section = {
  title: "Paging",
  lines: [
    [
      {
        title: "Pages",
        description: "Pages that the MME starts or repeats, and the devices that they wake.",
        unit: "cps",
        queries: [
          { expression: perSecond(mme.pages), legend: "pages", dashed: true },
          { expression: perSecond(group.paged), legend: "devices woken" },
        ],
      },
      {
        title: "Paging records",
        description: "Records that the cells send, and those that find no room in an occasion.",
        unit: "cps",
        queries: [
          { expression: perSecond(cell.pagesSent), legend: "sent" },
          { expression: perSecond(cell.pagesDropped), legend: "dropped", dashed: true },
        ],
      },
      {
        title: "Paging records waiting",
        description: "Records that wait for a paging occasion in each cell.",
        unit: "short",
        queries: [
          { expression: sum(cell.pagesWaiting, { by: ["cell"] }), legend: "cell {{cell}}" },
        ],
      },
    ],
  ],
};

const backoff: Section = {
  title: "Back-off",
  lines: [
    [
      {
        title: "Devices held in back-off",
        description: "Devices of each group whose request waits for T3346 or T3396.",
        unit: "short",
        colourBySeries: true,
        queries: [{ expression: sum(group.held, { by: ["group"] }), legend: "{{group}}" }],
      },
      {
        title: "Rejects by cause",
        description: "NAS rejects that devices receive. emm-22 is congestion.",
        unit: "cps",
        colourBySeries: true,
        queries: [
          { expression: orZero(perSecond(group.rejects, { by: ["cause"] })), legend: "{{cause}}" },
        ],
      },
    ],
    [
      {
        title: "Grants",
        description: "Requests that the scheme grant-time grants and refuses; zero without it.",
        unit: "reqps",
        colourBySeries: true,
        queries: [
          {
            expression: orZero(perSecond(grantDecisions, { by: ["outcome"] })),
            legend: "{{outcome}}",
          },
        ],
      },
      {
        title: "RRC connection rejects",
        description: "Connections that the eNodeBs refuse, as under Overload Start.",
        unit: "cps",
        queries: [{ expression: perSecond(cell.connectionRejects) }],
      },
    ],
  ],
};

export const controls: DashboardLayout = {
  id: "controls",
  title: "stormbed: paging and back-off",
  description: "How the network wakes devices, and how it holds them back.",
  variables: [{ label: "variant", from: runtime.memory.name }],
  sections: [paging, backoff],
};
