# A failure that outlives its cause. The MME has 30% to spare, and slows down for 15 s. Its queue
# then holds 10 s of work, but a phone waits only 5 s. So the MME serves only requests whose phones
# have given up, and their retries keep the queue full for good. An MME that drops what has waited
# for 3 s recovers. This takes six minutes live, and seconds with --virtual.
version: 1
name: metastable
description: After a short dip, an MME at 70% load never recovers, unless it drops stale requests.
duration: 180s
drain: 5s

network: { cells: 2 }

mme:
  capacity: 50/s
  queue: 10s

faults:
  - { at: 20s, capacity: 5/s, for: 15s }

devices:
  phones:
    count: 10000
    retries: 3
    traffic:
      - { do: service-request, shape: poisson, rate: 35/s }

variants:
  plain:
    thresholds:
      - groups.phones.onTimeRate > 99% from 0s to 19s
      - groups.phones.onTimeRate < 5% from 120s # the dip ended at 35 s
  drops-stale:
    mme: { staleAfter: 3s }
    thresholds:
      - groups.phones.onTimeRate > 99% from 120s
