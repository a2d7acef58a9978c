# The bottleneck is behind the MME. Every attach needs the HSS, and no call does. The HSS queues 5 s
# of work, but the MME waits only 3 s, so the HSS stays fully busy with answers that nobody wants.
# Attaches collapse while calls go on, and the MME's own queue is empty: a control that watches only
# that queue, as overload-start does, sees nothing. adaptive also watches the HSS's answers.
version: 1
name: congested-hss
description: 1,500 meters overrun a slow HSS. Their attaches collapse while calls go on.
duration: 20s
drain: 2s

network: { cells: 2 }

mme: { capacity: 1000/s }
hss: { capacity: 100/s }
gateway: { capacity: 500/s }

devices:
  phones:
    count: 500
    traffic:
      - { do: service-request, shape: poisson, rate: 40/s }
  meters:
    count: 1500
    priority: low
    traffic:
      - { do: attach, shape: beta, at: 1s, over: 5s }

x-collapse: &collapse
  - groups.phones.onTimeRate > 99%
  - groups.meters.successRate < 80%
  - hss.wasted > 200

variants:
  plain: { thresholds: *collapse }
  overload-start: { schemes: { overload-start: {} }, thresholds: *collapse }
  adaptive:
    schemes: { adaptive: {} }
    thresholds:
      - groups.phones.onTimeRate > 99%
      - groups.meters.successRate > 99%
      - hss.wasted < 15
