# The result rests on two assumptions: the meters declare low priority, and the later messages of
# a procedure cost the MME nothing. To drop them, add --set devices.meters.priority=normal or
# --set mme.costs.followUp=1.
version: 1
name: meter-storm
description: 8,000 meters attach within 4 s while phones keep making calls.
duration: 15s
drain: 2s # ends before a dropped meter tries again; a live run shows the rest in virtual time
seed: 1

network:
  plmn: 001-01
  cells: 2
  swarms: 1
  transport: udp
  radio: { model: contention, slot: 5ms, preambles: 54, collision: all-fail }

mme:
  count: 1
  capacity: 1000/s
  queue: 400

devices:
  phones:
    count: 2000
    priority: normal
    start: idle
    traffic:
      - { do: service-request, shape: poisson, rate: 100/s }
  meters:
    count: 8000
    priority: low
    start: detached
    traffic:
      - { do: attach, shape: beta, at: 2s, over: 4s }

variants:
  plain: {}
  overload-start: { schemes: { overload-start: {} } }
  aimd:
    schemes: { aimd: {} }
    thresholds:
      - groups.phones.successRate > 0.99
