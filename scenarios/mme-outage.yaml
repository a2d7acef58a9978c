version: 1
name: mme-outage
description: The MME fails and comes back empty, and 1,200 meters return at once.
duration: 9s
drain: 500ms

network:
  cells: 2

mme:
  capacity: 700/s
  queue: 250

faults:
  - { at: 500ms, restart: mme-1, down: 1s }

# Every device starts registered. The new MME knows none of them, so each costs it a service
# request, which it rejects, and then an attach. All traffic begins once S1 is up again.
devices:
  phones:
    count: 200
    traffic:
      - { do: service-request, shape: poisson, rate: 40/s, at: 2.5s }
  meters:
    count: 1200
    priority: low
    traffic:
      - { do: service-request, shape: uniform, at: 2.5s, over: 1s }

x-recovered: &recovered
  - groups.phones.successRate > 98%
  - groups.meters.successRate > 95%
  - mme.dropRate < 5%

variants:
  plain:
    thresholds:
      - mme.dropRate > 15% # without a control, the return is a second outage
  overload-start: { schemes: { overload-start: {} }, thresholds: *recovered }
  aimd: { schemes: { aimd: {} }, thresholds: *recovered }
  adaptive: { schemes: { adaptive: {} }, thresholds: *recovered }
