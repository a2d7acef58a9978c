# Loads an MME of yours over S1. Load only a network that is yours to test.
#   1. Give mme.address below, and set the PLMN and TAC as in the MME's configuration.
#   2. stormbed subscribers $FILE --format open5gs --out sims.json, and import that into the HSS.
#   3. stormbed probe $FILE
#   4. stormbed run $FILE
#   5. stormbed capacity $FILE --vary devices.meters.traffic.0.rate
version: 1
name: $NAME
duration: 10s # requests fall due for this long
drain: 5s # then those under way get this long to end

mme:
  address: YOUR_MME # HOST or HOST:PORT, or a list for a pool
  sctp: auto # or kernel, raw or udp

network:
  plmn: 999-70 # Open5GS's default; srsEPC has 001-01
  tac: 1 # srsEPC has 7
  cells: 2 # one eNodeB each
  radio: { model: ideal } # so that only the core is tested
  # ciphering: eea0 # lets Wireshark read all of a capture

# Open5GS holds 1,024 UEs unless global.max.ue is raised in each daemon.
devices:
  phones:
    count: 200
    apn: internet
    start: idle # a warm-up attaches them before the run
    # subscribers: sims.csv # your own SIMs: imsi,k,opc. Without it the keys are made up
    traffic:
      - { do: service-request, shape: poisson, rate: 20/s }
  meters:
    count: 800 # once all have attached, they attach again in turn
    apn: internet
    priority: low
    lateAfter: 1s
    traffic:
      - { do: attach, shape: constant, rate: 20/s }

# If one of these fails, the exit code is 99.
thresholds:
  - groups.phones.onTimeRate >= 99%
  - groups.meters.onTimeRate >= 99%
