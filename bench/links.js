// The links alone: `node bench/links.js [SECONDS]` echoes 34-byte messages between two processes.
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Distribution } from "../dist/kernel/distribution.js";
import { InstrumentRegistry } from "../dist/kernel/instruments.js";
import { openTransport } from "../dist/runtime/live/transport/open-transport.js";

const HOST = "127.0.0.1";
const MESSAGE_BYTES = 34;
const WARM_UP_SHARE = 0.4;
const LOADS = {
  "1 in flight": { inFlight: 1 },
  "6 MB/s each way": { perSecond: 6e6 / MESSAGE_BYTES },
  "4,000 in flight": { inFlight: 4_000 },
};

function open(node, transport, events) {
  return openTransport({
    node,
    networkId: "bench",
    listen: { host: HOST, port: 0 },
    links: [{ from: "client", to: "echo", transport }],
    instruments: new InstrumentRegistry(),
    log: { info() {}, warn: console.error },
    events: { onPeerUp() {}, onPeerDown() {}, ...events },
  });
}

async function serveEcho(transport) {
  const links = await open("echo", transport, {
    onMessages: (peer, messages) => messages.forEach((message) => links.send(peer, message)),
  });
  process.once("disconnect", () => links.close());
  process.send(links.port);
}

async function measure(transport, { inFlight = 0, perSecond = 0 }, durationMs) {
  const echo = fork(import.meta.filename, [transport]);
  const [port] = await once(echo, "message");
  let roundTripsMs = new Distribution();
  let echoed = 0;
  let onUp;
  const up = new Promise((resolve) => (onUp = resolve));
  const send = (count) => {
    const message = Buffer.allocUnsafe(MESSAGE_BYTES);
    message.writeDoubleLE(performance.now());
    for (let sent = 0; sent < count; sent++) links.send("echo", message);
  };
  const links = await open("client", transport, {
    onPeerUp() {
      onUp();
      send(inFlight);
    },
    onMessages(_peer, messages) {
      echoed += messages.length;
      const sentMs = new DataView(messages[0].buffer).getFloat64(messages[0].byteOffset, true);
      roundTripsMs.record(performance.now() - sentMs, messages.length);
      if (inFlight > 0) send(messages.length);
    },
  });
  links.dial("echo", { host: HOST, port });

  await up;
  let pacedMs = performance.now();
  const pacer = setInterval(() => {
    const nowMs = performance.now();
    send(Math.round(((nowMs - pacedMs) * perSecond) / 1000));
    pacedMs = nowMs;
  }, 1);
  await sleep(WARM_UP_SHARE * durationMs);
  [roundTripsMs, echoed] = [new Distribution(), 0];
  const [startMs, cpuBefore] = [performance.now(), process.cpuUsage()];
  await sleep((1 - WARM_UP_SHARE) * durationMs);
  const { user, system } = process.cpuUsage(cpuBefore);
  const result = {
    "echoes/s": Math.round((1000 * echoed) / (performance.now() - startMs)),
    "p50 ms": Number(roundTripsMs.quantile(0.5).toFixed(2)),
    "p99 ms": Number(roundTripsMs.quantile(0.99).toFixed(2)),
    "client CPU µs/echo": Number(((user + system) / echoed).toFixed(2)),
  };
  clearInterval(pacer);
  await links.close();
  echo.disconnect();
  await once(echo, "exit");
  return result;
}

if (process.send) {
  await serveEcho(process.argv[2]);
} else {
  const durationMs = 1_000 * Number(process.argv[2] ?? 5);
  const rows = {};
  for (const [name, load] of Object.entries(LOADS)) {
    for (const transport of ["udp", "sctp"]) {
      rows[`${name}, ${transport}`] = await measure(transport, load, durationMs);
    }
  }
  console.table(rows);
}
