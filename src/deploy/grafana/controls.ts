import {
  accessMetrics as access,
  cellMetrics as cell,
  groupMetrics as group,
  mmeMetrics as mme,
} from "../../nodes/metrics.js";
import { grantMetrics as grant } from "../../schemes/grant-time/metrics.js";
import type { DashboardLayout, Section } from "./layout.js";
import { latest, orNone, perSecond, perSecondFromBirth, sum } from "./promql.js";

const byGroup = { by: ["group"] };

const backoff: Section = {
  title: "Holding devices back",
  panels: [
    {
      title: "barred or in random access",
      description: "Devices of each group that wait to get into a cell; none with the ideal radio.",
      unit: "locale",
      series: [
        {
          name: "{{group}}",
          expression: orNone(sum(access.backlog, byGroup), "group", latest(access.backlog)),
        },
      ],
    },
    {
      title: "held by a back-off timer",
      description: "Devices of each group whose request waits for T3346 or T3396.",
      unit: "locale",
      series: [{ name: "{{group}}", expression: sum(group.held, byGroup) }],
    },
    {
      title: "rejects that devices receive",
      description: "From an eNodeB (RRC), and from the MME by cause. emm-22 is congestion.",
      unit: "suffix:/s",
      series: [
        { name: "RRC", tone: "info", expression: perSecond(cell.connectionRejects) },
        { name: "{{cause}}", expression: perSecondFromBirth(group.rejects, { by: ["cause"] }) },
      ],
    },
    {
      title: "grants",
      description: "Requests that the scheme grant-time grants and refuses; none without it.",
      unit: "reqps",
      series: [
        {
          name: "{{outcome}}",
          expression: orNone(
            perSecond(grant.decisions, { by: ["outcome"] }),
            "outcome",
            latest(grant.decisions),
          ),
        },
      ],
    },
  ],
};

const paging: Section = {
  title: "Waking devices",
  panels: [
    {
      title: "pages",
      description: "Pages that the MME starts or repeats, and the devices that they wake.",
      unit: "suffix:/s",
      series: [
        { name: "devices woken", style: "area", tone: "good", expression: perSecond(group.paged) },
        { name: "pages", tone: "info", expression: perSecond(mme.pages) },
      ],
    },
    {
      title: "paging records",
      description: "Records that the cells send, and those that find no room in an occasion.",
      unit: "suffix:/s",
      series: [
        { name: "sent", style: "area", tone: "good", expression: perSecond(cell.pagesSent) },
        { name: "dropped", style: "area", tone: "bad", expression: perSecond(cell.pagesDropped) },
      ],
    },
    {
      title: "paging records that wait",
      description: "Records that wait for a paging occasion, in all cells.",
      unit: "locale",
      series: [{ name: "waiting", tone: "info", expression: sum(cell.pagesWaiting) }],
    },
  ],
};

export const controls: DashboardLayout = {
  id: "controls",
  title: "stormbed: paging and back-off",
  description: "How the network holds devices back, and how it wakes them.",
  needs: group.requested,
  sections: [backoff, paging],
};
