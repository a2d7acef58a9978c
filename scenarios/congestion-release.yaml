# The proposal of Kim and Kim, with times short enough to watch. `stormbed reproduce nas-congestion`
# runs it with their timers of 30 and 60 min.
version: 1
name: congestion-release
description: An MME backs 2,000 meters off for 30 min, recovers after 4 s, and calls them back.
duration: 14s

network: { cells: 2 }
mme: { capacity: 400/s, queue: 400 }

devices:
  phones:
    count: 1000
    traffic:
      - { do: service-request, shape: poisson, rate: 40/s }
  meters:
    count: 2000
    priority: low
    traffic:
      - { do: service-request, shape: uniform, over: 3s }

schemes:
  nas-backoff:
    forced: [{ at: 0s, for: 4s }]
    t3346: 30min

variants:
  timers-only:
    thresholds:
      - groups.phones.successRate > 99%
      - groups.meters.succeeded == 0
  # As published: all return within one paging cycle, which is a second storm.
  un-paced:
    schemes: { congestion-release: { window: 0s } }
    thresholds:
      - schemes.congestion-release.heldAgainRate > 0.5
      - groups.phones.latencyMs.max > 400ms
  paced:
    schemes: { congestion-release: {} }
    thresholds:
      - schemes.congestion-release.heldAgainRate <= 0.01
      - groups.meters.successRate > 99%
      - groups.phones.successRate > 99%
      - groups.phones.latencyMs.p99 < 250ms
