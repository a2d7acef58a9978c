// The yardstick: round trips a second between two processes that use nothing but node:dgram.
import { fork } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";

const HOST = "127.0.0.1";
const DATAGRAM_BYTES = 60;
const IN_FLIGHT = 64;
const SECONDS = 5;

const socket = createSocket("udp4").bind(0, HOST);
await once(socket, "listening");
process.once("disconnect", () => process.exit());
let received = 0;
socket.on("message", (datagram, { port }) => {
  received++;
  socket.send(datagram, port, HOST);
});

if (process.argv[2] === "server") {
  process.send(socket.address().port);
} else {
  const [port] = await once(fork(import.meta.filename, ["server"]), "message");
  for (let i = 0; i < IN_FLIGHT; i++) socket.send(Buffer.alloc(DATAGRAM_BYTES), port, HOST);
  await sleep(1_000);
  const rates = [];
  while (rates.length < SECONDS) {
    const [startMs, before] = [performance.now(), received];
    await sleep(1_000);
    rates.push((1_000 * (received - before)) / (performance.now() - startMs));
  }
  process.send(rates.sort((a, b) => a - b)[SECONDS >> 1], () => process.exit());
}
