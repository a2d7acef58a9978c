# Timers of seconds, where an operator would set tens of minutes. The meters start registered, so
# their rejects are integrity protected and they obey the MME's times.
version: 1
name: nas-backoff
description: The standard's controls, one at a time, against 3,000 meters that report within 3 s.
duration: 20s

network: { cells: 2 }
mme: { capacity: 500/s, queue: 200, apns: [internet, metering] }

devices:
  phones:
    count: 1000
    traffic:
      - { do: service-request, shape: poisson, rate: 50/s }
  meters:
    count: 3000
    priority: low
    traffic:
      - { do: service-request, shape: beta, at: 1s, over: 3s }

x-protected: &protected
  - groups.phones.successRate > 99%
  - groups.meters.successRate > 95%

variants:
  plain:
    thresholds:
      - groups.phones.successRate < 99%
  t3346:
    schemes:
      nas-backoff: { t3346: { min: 2s, max: 10s } }
    thresholds: *protected
  # One APN is congested. The meters ask for a connection to it, and are told to wait.
  t3396:
    devices:
      meters:
        count: 1000
        traffic:
          - { do: pdn-connect, apn: metering, shape: uniform, at: 1s, over: 6s }
    schemes:
      nas-backoff:
        forced: [{ for: 5s, apns: [metering] }]
        t3396: { min: 4s, max: 12s }
    thresholds: *protected
  extended-wait:
    schemes:
      nas-backoff:
        reject: none
        overloadStart: { extendedWait: { min: 1s, max: 10s } }
    thresholds: *protected
  # One access class in ten may send at a time.
  eab:
    schemes:
      nas-backoff:
        reject: none
        eab: { classes: [0, 1, 2, 3, 4, 5, 6, 7, 8], rotateEvery: 1s, when: always }
    thresholds: *protected
  # Access class barring binds phones too: they get through, but late.
  acb:
    schemes:
      nas-backoff:
        reject: none
        acb: { data: { factor: 0.2, time: 4s }, when: congested }
    thresholds:
      - groups.phones.latencyMs.max > 2s
