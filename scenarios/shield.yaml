# The MME here is like the open-source ones: every message of a procedure is work, and it has no
# overload control. It starts every attach and finishes few. A shield in front of it lets only so
# many procedures be under way, and a scheme in the shield then holds the meters back at the radio.
version: 1
name: shield
description: 2,000 meters overrun an MME that has no overload control, and then a shield guards it.
duration: 15s
drain: 5s

network: { cells: 2 }

mme:
  capacity: 1500/s
  queue: 150
  costs: { followUp: 1 } # an attach takes 7 units of work, and a call 4

devices:
  phones:
    count: 1000
    traffic:
      - { do: service-request, shape: poisson, rate: 40/s }
  meters:
    count: 2000
    priority: low
    traffic:
      - { do: attach, shape: beta, at: 1s, over: 4s }

variants:
  plain: {}
  shielded:
    shield: {}
    thresholds: &held
      - groups.phones.onTimeRate > 99%
      - groups.meters.successRate > 99%
  shielded-adaptive:
    shield: {}
    schemes: { adaptive: {} }
    thresholds: *held
