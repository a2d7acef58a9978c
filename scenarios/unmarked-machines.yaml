# Machines that look like phones. Most controls, such as overload-start and aimd, hold back only
# devices that declare low priority, and many machines do not. An MME that serves by priority saves
# the emergency calls, but no others. What still tells the two apart is that the machines attach and
# the phones call, so their establishment causes differ. adaptive holds attaches back by that cause.
version: 1
name: unmarked-machines
description: 3,000 meters attach without the low-priority flag, among phones and emergency calls.
duration: 15s
drain: 2s

network: { cells: 2 }

mme: { capacity: 400/s }

devices:
  phones:
    count: 1000
    traffic:
      - { do: service-request, shape: poisson, rate: 40/s }
  emergencies:
    count: 200
    priority: emergency
    traffic:
      - { do: service-request, shape: poisson, rate: 10/s }
  meters:
    count: 3000
    lateAfter: unlimited
    traffic:
      - { do: attach, shape: beta, at: 1s, over: 4s }

variants:
  plain:
    thresholds:
      - groups.phones.onTimeRate < 95%
  by-priority:
    mme: { order: priority }
    thresholds:
      - groups.phones.onTimeRate < 95%
      - groups.emergencies.onTimeRate > 99.9%
  adaptive:
    schemes: { adaptive: {} }
    thresholds:
      - groups.phones.onTimeRate > 99%
      - groups.emergencies.onTimeRate > 99.9%
