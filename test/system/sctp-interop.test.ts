// Needs Debian's libusrsctp-examples and tshark.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { Random } from "../../src/kernel/random.js";
import { Capture, CAPTURE_PORT } from "../../src/runtime/capture/capture.js";
import { Client, closedUdpPort, listenEcho } from "../runtime/live/sctp/support/ends.js";
import { linkPlan, numbered, range } from "../runtime/live/transport/support/probe.js";
import {
  LOOPBACK,
  openRealNode,
  openRelay,
  until,
} from "../runtime/live/transport/support/real-node.js";
import { temporaryFolder } from "../support/cli.js";

const ECHO_SERVER = "/usr/lib/usrsctp/echo_server";
const CLIENT = "/usr/lib/usrsctp/client";
const ECHO_SCTP_PORT = 7;
const NOBODY = 65_534;

it.each([0, 0.03])("usrsctp echoes every message on its stream at %f loss", async (loss) => {
  const serverPort = await closedUdpPort();
  const random = new Random("usrsctp");
  const udpPort = await openRelay(serverPort, () => !random.chance(loss));
  // As root it would also open raw sockets.
  const server = spawn(ECHO_SERVER, [`${serverPort}`, `${udpPort}`], {
    stdio: "ignore",
    uid: process.getuid?.() === 0 ? NOBODY : undefined,
  });
  onTestFinished(() => void server.kill());
  await once(server, "spawn");

  const client = new Client({ port: ECHO_SCTP_PORT, udpPort });
  await client.next("up");
  // The server drops what its send buffer cannot take, sends on 10 streams, and reads 10 kB at most.
  await client.expectEchoes(300, { inFlight: 30, bytesMax: 10_000, streams: 10 });
  expect(await client.dialer.close()).toBe(true);
});

it("usrsctp dials a listener, sends, and shuts down", async () => {
  const echo = await listenEcho({ port: ECHO_SCTP_PORT });
  const ports = [ECHO_SCTP_PORT, 0, await closedUdpPort(), echo.options.udpPort];
  const client = spawn(CLIENT, [LOOPBACK, ...ports.map(String)], {
    uid: process.getuid?.() === 0 ? NOBODY : undefined,
  });
  onTestFinished(() => void client.kill());
  let output = "";
  client.stdout.on("data", (text) => (output += text));
  client.stdin.write("there and back\n");
  await until(() => output.includes("there and back"));
  client.stdin.end();
  await until(() => echo.downs.length > 0);
  expect(echo.downs).toEqual(["peer-shut-down"]);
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
