version: 1
name: admme-demo
description: MMEs at 17 sites pass 420 UEs around, until the control node calms them at 60 s.
duration: 120s
seed: 1
sampleEvery: 1s

network:
  cells: 14
  trackingAreas: 2
  radio: { model: ideal }
  sites:
    enb: { mmes: 1, delay: 2ms }
    sgw: { mmes: 1, delay: 20ms }
    pgw: { mmes: 1, delay: 3ms }

mme:
  capacity: unlimited
  t3412: unlimited # the updates are traffic, so that the UEs time them

devices:
  ues:
    count: 420
    start: idle
    traffic:
      - { do: tau, shape: periodic, period: 1s }

schemes:
  admme:
    delayWeight: 0.8
    threshold: off
    changes:
      - { at: 60s, threshold: 0.6 }

thresholds: # the scheme's figures cover the last 20 s
  - groups.ues.successRate > 0.99
  - schemes.admme.switchPercent <= 0.5
  - schemes.admme.rttMs <= 4.5ms
