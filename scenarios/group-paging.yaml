# The workload of Banerjee et al. `stormbed reproduce group-paging` runs all of their experiments.
version: 1
name: group-paging
description: A server wakes 30,000 machines in one cell within 10 s, one by one or in chunks.
duration: 15s
drain: 0s # a machine that is not awake by then counts as pending

network:
  paging: { retries: 0 } # as in the paper, the MME does not page again

mme:
  capacity: unlimited

devices:
  machines:
    count: 30000
    priority: low
    traffic:
      - { do: trigger, shape: uniform, over: 10s }
  phones:
    count: 2000
    traffic:
      - { do: trigger, shape: poisson, rate: 8.4/s, over: 12s }
      - { do: service-request, shape: poisson, rate: 9.28/s, over: 12s }

variants:
  individual:
    schemes:
      group-paging: { chunk: 1 } # plain paging, with the paper's figures
    thresholds:
      - groups.machines.successRate < 0.666
  group-paging:
    schemes: { group-paging: {} }
    thresholds:
      - groups.machines.successRate >= 99.9%
      - groups.phones.successRate >= 99%
