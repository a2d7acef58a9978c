// Needs Debian's libusrsctp-examples and tshark.
import { execFileSync, spawn } from "node:child_process";
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { Random } from "../../src/kernel/random.js";
import { Capture, CAPTURE_PORT } from "../../src/runtime/capture/capture.js";
import { SctpCarrier } from "../../src/runtime/live/transport/sctp/sctp-carrier.js";
import { linkPlan, numbered, range } from "../runtime/live/transport/support/probe.js";
import {
  LOOPBACK,
  openRealNode,
  openRelay,
  until,
} from "../runtime/live/transport/support/real-node.js";
import { temporaryFolder } from "../support/cli.js";

const ECHO_SERVER = "/usr/lib/usrsctp/echo_server";
const ECHO_SCTP_PORT = 7;
const NOBODY = 65_534;

async function bindFreePort(): Promise<Socket> {
  const socket = createSocket("udp4");
  await once(socket.bind(0, LOOPBACK), "listening");
  return socket;
}

it.each([0, 0.05])("usrsctp echoes every message in order at %f loss", async (loss) => {
  const [socket, placeholder] = [await bindFreePort(), await bindFreePort()];
  const serverPort = placeholder.address().port;
  await once(placeholder.close(), "close");
  // As root it would also open raw sockets.
  const server = spawn(ECHO_SERVER, [`${serverPort}`, `${socket.address().port}`], {
    stdio: "ignore",
    uid: process.getuid?.() === 0 ? NOBODY : undefined,
  });
  onTestFinished(() => void server.kill());
  await once(server, "spawn");

  const messages = range(500).map((number) => numbered(number, 4 + ((number * 37) % 1_297)));
  const echoed: Uint8Array[] = [];
  const counts = { refused: 0, offered: 0, ended: 0 };
  const random = new Random("usrsctp");
  const isLost = (): boolean => random.next() < loss;
  // The server drops what its own send buffer cannot take, so few messages are out at a time.
  const sendMore = (count: number): void => {
    const more = messages.slice(counts.offered, (counts.offered += count));
    for (const message of more) carrier.send(message);
  };
  const carrier = new SctpCarrier(
    {
      dials: true,
      transmit: (packet) => isLost() || socket.send(packet, serverPort, LOOPBACK),
      flushSoon: () => setImmediate(() => carrier.flush()),
      carrierReady: () => sendMore(50),
      deliver: (some) => {
        echoed.push(...some);
        sendMore(some.length);
      },
      sendBatch: () => expect.unreachable(),
      // Until it listens, the server aborts an INIT, and the carrier sends another.
      end: () => void (counts.ended += Number(counts.offered > 0)),
    },
    ECHO_SCTP_PORT,
  );
  socket.on("message", (packet) => {
    if (!isLost() && !carrier.receiveSctp(packet)) counts.refused++;
  });
  const ticker = setInterval(() => carrier.tick(1), 250);
  onTestFinished(() => {
    clearInterval(ticker);
    carrier.stop();
    socket.close();
  });
  carrier.start();

  await until(() => echoed.length >= messages.length);
  expect(echoed.findIndex((message, index) => !messages[index]?.equals(message))).toBe(-1);
  expect(counts).toMatchObject({ refused: 0, ended: 0 });
});

it("tshark finds a link's packets to be valid SCTP", async () => {
  const file = join(temporaryFolder(), "wire.pcap");
  const nodes = [
    { name: "enb", role: "enb" },
    { name: "mme", role: "mme" },
  ] as const;
  const capture = new Capture({ file, nodes });
  const links = [linkPlan("enb", "mme", "sctp")];
  const enb = await openRealNode("enb", links, { tickMs: 250 });
  const mme = await openRealNode("mme", links, { tickMs: 250 });
  let datagrams = 0;
  const port = await openRelay(mme.transport.port, (datagram, toMme) => {
    capture.write(performance.now(), toMme ? "enb" : "mme", toMme ? "mme" : "enb", datagram);
    return ++datagrams % 25 !== 0;
  });
  mme.react = (peer, message) => mme.transport.send(peer, message);
  enb.transport.dial("mme", { host: LOOPBACK, port });
  await until(() => enb.isUp("mme"));
  for (const number of range(1_000)) enb.transport.send("mme", numbered(number, 4 + number));
  await until(() => enb.messages.length === 1_000);
  capture.close();

  const fields = [
    "sctp.checksum.status",
    "_ws.malformed",
    "sctp.chunk_type",
    "sctp.sack_gap_block_start",
  ];
  const args = [
    ["-r", file, "-d", `udp.port==${CAPTURE_PORT},sctp`, "-Y", "udp.payload[0:2] != 00:00"],
    ["-o", "sctp.checksum:CRC-32C", "--disable-protocol", "s1ap", "-T", "fields"],
    fields.flatMap((field) => ["-e", field]),
  ].flat();
  const output = execFileSync("tshark", args, { encoding: "utf8", stdio: "pipe" });
  const rows = output
    .split("\n")
    .filter(Boolean)
    .map((line) => line.split("\t"));
  expect(rows.length).toBeGreaterThan(800);
  expect(rows.filter(([checksum, malformed]) => checksum !== "1" || malformed !== "")).toEqual([]);
  const chunkTypes = new Set(rows.flatMap(([, , types]) => types!.split(",")));
  // INIT, INIT ACK, COOKIE ECHO, COOKIE ACK, DATA, SACK
  expect([...chunkTypes]).toEqual(["1", "2", "10", "11", "0", "3"]);
  expect(rows.some(([, , , gaps]) => gaps !== "")).toBe(true);
});
