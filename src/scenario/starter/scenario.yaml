# Check it with `stormbed check $FILE`, and run it with `stormbed run $FILE`.
# Add --virtual for a run that is fast, and the same every time.
version: 1
name: $NAME
duration: 10s # requests fall due for this long
drain: 2s # then those under way get this long to end
seed: 1

network:
  cells: 2 # one eNodeB each; devices are spread evenly
  transport: udp # or sctp
  radio: { model: contention } # or ideal, to test the core alone
  # links: { s1: { delay: 10ms, jitter: 2ms, loss: 0.1% } }

mme:
  count: 1
  capacity: 500/s # or unlimited
  queue: 200 # messages that may wait; one more is dropped

devices:
  phones:
    count: 1000
    priority: normal # low (delay-tolerant machines), normal, high or emergency
    start: idle # already registered; or detached
    traffic:
      # do: attach, service-request, tau, detach, pdn-connect or trigger
      # shape: instant, uniform, beta; constant, poisson, ramp; periodic, exponential; trace
      - { do: service-request, shape: poisson, rate: 50/s }
  meters:
    count: 2000
    priority: low
    trustPlainBackoff: true # obey the back-off time of a reject that is not protected
    start: detached
    traffic:
      - { do: attach, shape: beta, at: 1s, over: 3s }

# Each variant is merged over the rest, and all see the same arrivals.
variants:
  plain: {}
  controlled:
    schemes:
      $SCHEME: {} # `stormbed list` shows the built-in schemes
    # If one of these fails, the exit code is 99.
    thresholds:
      - groups.phones.successRate > 95%
      - groups.phones.latencyMs.p99 < 1s

# faults:
#   - { at: 6s, restart: mme-1, down: 1s }
