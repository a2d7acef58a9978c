# What `docker compose --profile admme up` adds. After a change here, run `npm run generate:deploy`.
version: 1
name: admme-small
description: ADMMEs in three cells pass UEs around, and for half of each minute control calms them.
duration: unlimited
seed: 1

network:
  cells: 3
  transport: sctp
  radio: { model: ideal }
  sites: {}

mme:
  capacity: unlimited
  t3412: unlimited

devices:
  ues:
    count: 60
    start: idle
    traffic:
      - { do: tau, shape: periodic, period: 1s }

variants:
  admme:
    schemes:
      admme:
        delayWeight: 0.8
        threshold: off
        changes: [{ at: 30s, threshold: 0.6 }]
        repeatEvery: 60s
