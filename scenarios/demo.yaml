# What `docker compose up` runs. After a change here, run `npm run generate:deploy`.
version: 1
name: demo
description: Every 40 s, 1,800 meters reboot within 4 s, against a plain MME and one with AIMD.
duration: unlimited
seed: 1

network:
  cells: 2
  transport: sctp
  radio: { collision: all-fail }

mme:
  capacity: 200/s
  queue: 100

devices:
  phones:
    count: 1000
    start: idle
    traffic:
      - { do: service-request, shape: poisson, rate: 20/s }
  meters:
    count: 1800
    priority: low
    start: detached
    retries: 0 # a meter that times out waits for the next storm, so every storm is alike
    traffic:
      - { do: attach, shape: beta, at: 14s, over: 4s, every: 40s }

variants:
  plain: {}
  aimd: { schemes: { aimd: {} } }
