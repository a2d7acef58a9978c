# Firmware that will not wait. A standard device waits 15 s for its attach, and this MME's queue
# holds 6 s, so all would be well. These modems restart after 2 s without an answer. Once the queue
# is longer than that, every attach that the MME serves is from a modem that has already gone, and
# each modem keeps sending. Dropping what has waited for 1 s breaks the loop.
version: 1
name: reboot-loop
description: 600 modems restart every 2 s while unanswered, and so are never answered.
duration: 15s
drain: 0s

network: { cells: 2 }

mme:
  capacity: 100/s
  queue: 6s

devices:
  modems:
    count: 600
    lateAfter: unlimited
    rebootAfter: 2s
    traffic:
      - { do: attach, shape: uniform, over: 1s }

variants:
  patient:
    devices: { modems: { rebootAfter: unlimited } }
    thresholds:
      - groups.modems.successRate > 99%
  rebooting:
    thresholds:
      - groups.modems.successRate < 50%
      - groups.modems.reboots > 2000
  drops-stale:
    mme: { staleAfter: 1s }
    thresholds:
      - groups.modems.successRate > 99%
