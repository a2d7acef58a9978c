# Machines that look like phones. Most standard controls hold back only devices that declare low
# priority, and many machines do not. aimd then has nobody to hold back, and phones fail as they do
# with no control. What still tells the two apart is that the machines attach and the phones call:
# the establishment cause differs. adaptive holds back attaches by that cause, and spares the calls.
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

x-harmed: &harmed
  - groups.phones.onTimeRate < 95%

variants:
  plain: { thresholds: *harmed }
  aimd: { schemes: { aimd: {} }, thresholds: *harmed }
  adaptive:
    schemes: { adaptive: {} }
    thresholds:
      - groups.phones.onTimeRate > 99%
      - groups.emergencies.onTimeRate > 99.9%
