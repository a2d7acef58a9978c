# Group paging removes the limit that paging puts on a burst, and so hands the burst to the MME.
version: 1
name: group-paging-aimd
description: 10,000 machines are woken in 4 s through an MME of 1000/s, by group paging and AIMD.
duration: 20s
drain: 10s

mme:
  capacity: 1000/s
  queue: 400

devices:
  machines:
    count: 10000
    priority: low
    traffic:
      - { do: trigger, shape: uniform, at: 1s, over: 4s }
  phones:
    count: 2000
    traffic:
      - { do: service-request, shape: poisson, rate: 100/s }

variants:
  plain: {}
  # As published, group paging looks only at the radio.
  unpaced:
    schemes:
      group-paging: { mmeShare: unlimited }
  unpaced-aimd:
    schemes:
      group-paging: { mmeShare: unlimited }
      aimd: {}
    thresholds: &unharmed
      - groups.machines.successRate >= 99.9%
      - groups.phones.successRate >= 99%
      - mme.dropRate < 1%
  paced:
    schemes: { group-paging: {} }
    thresholds: *unharmed
  paced-aimd:
    schemes: { group-paging: {}, aimd: {} }
    thresholds: *unharmed
