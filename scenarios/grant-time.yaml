# Tsai's time-controlled access. `stormbed reproduce grant-backoff` runs the thesis's own experiment.
version: 1
name: grant-time
description: Machines get the places that phones leave, once a second and in their grant intervals.
duration: 20s

network:
  cells: 2

mme:
  capacity: 300/s
  queue: 120

devices:
  phones: # about 60 are connected at any time
    count: 1000
    hold: 2s
    traffic:
      - { do: service-request, shape: poisson, rate: 30/s }
  meters: # they would stay connected, so the end of their window detaches them
    count: 1200
    priority: low
    hold: 5s
    traffic:
      - { do: attach, shape: beta, at: 1s, over: 3s }
  sensors:
    count: 300
    priority: low
    traffic:
      - { do: service-request, shape: uniform, over: 15s }

x-grant-time: &settings
  limit: 260
  step: 1s
  # A retry starts 600 to 300 ms before its point: time for random access and a slow process.
  guard: 600ms
  spread: 300ms
  window: 250ms
  intervals:
    sensors: { every: 10s, grant: { at: 5s, for: 5s }, forbidden: { at: 0s, for: 3s } }

x-thresholds: &thresholds
  - schemes.grant-time.lateRetries == 0
  - mme.dropped == 0
  - groups.*.successRate > 0.99

variants:
  plain: {}
  heuristic:
    schemes:
      grant-time: { <<: *settings, backoff: heuristic }
    thresholds: *thresholds
  bounded-fibonacci:
    schemes:
      grant-time: { <<: *settings, backoff: bounded-fibonacci }
    thresholds: *thresholds
