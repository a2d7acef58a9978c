# The main workload of Alavikia and Ghasemi. `stormbed reproduce acb-aimd` runs it as published.
# Here the schemes have their default profile and the queue is 400, for free-running processes.
version: 1
name: acb-aimd
description: Two cells, each with a burst of 10,000 machines and a steady load of urgent devices.
duration: 18s

network:
  cells: 2
  radio:
    slot: 10ms
    preambles: [100, 150]
    collision: all-fail
    grants: unlimited
    backoff: 0ms
    responseWindow: 0ms
    transmissions: unlimited

mme:
  capacity: 1400/s
  queue: 400
  costs: { service-request: 0 } # Class I has capacity of its own

devices:
  # A request gets one preamble, and barring aims to let 70% of them through.
  class-1:
    count: 2000
    priority: normal
    transmissions: 1
    retries: 0
    traffic:
      - { do: service-request, shape: poisson, rate: 2400/s }
  class-2-cell-1:
    count: 10000
    priority: low
    cells: [1]
    retries: 0
    traffic:
      - { do: tau, shape: beta, at: 0s, over: 10s }
  class-2-cell-2:
    count: 10000
    priority: low
    cells: [2]
    retries: 0
    traffic:
      - { do: tau, shape: beta, at: 3s, over: 10s }

variants:
  acb:
    schemes:
      acb: { classOne: { devices: 200, activity: 0.06 } }
  aimd-core:
    schemes: { aimd-core: {} }
  aimd:
    schemes:
      aimd: { classOne: { devices: 200, activity: 0.06 } }
    thresholds:
      - mme.dropped <= 20 # 0.1% of Class II
      - groups.class-1.successRate > 0.7
      - groups.class-2-cell-1.successRate > 0.99
      - groups.class-2-cell-2.successRate > 0.99
