// SCTP against Linux's own and a real MME. Needs root and tshark, on a kernel that has no SCTP.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { S1AP_PAYLOAD_PROTOCOL, type SctpOptions } from "../../src/runtime/live/sctp/connection.js";
import { listenSctp } from "../../src/runtime/live/sctp/listen.js";
import { Client } from "../runtime/live/sctp/support/ends.js";
import { numbered, range } from "../runtime/live/transport/support/probe.js";
import { until } from "../runtime/live/transport/support/real-node.js";
import { type GuestProcess, nodeInGuest, realMme, restartMme } from "./support/environment.js";
import { S1_SETUP_REQUEST, S1_SETUP_RESPONSE_START } from "./support/s1-setup.js";

const ECHO_PORT = 5_000;

function mmeBy(route: SctpOptions["route"]): SctpOptions {
  const { host, port, udpPort } = realMme;
  return { host, port, udpPort, route, payloadProtocol: S1AP_PAYLOAD_PROTOCOL };
}

function startKernelPeer(role: string, options: SctpOptions): GuestProcess {
  return nodeInGuest(
    join(import.meta.dirname, "support/kernel-peer.js"),
    role,
    JSON.stringify(options),
  );
}

async function setUpS1(client: Client): Promise<void> {
  client.received.length = 0;
  expect(client.dialer.send(S1_SETUP_REQUEST, 0)).toBe("queued");
  await until(() => client.received.length > 0);
  expect(client.received[0]!.bytes.toString("hex", 0, 2)).toBe(S1_SETUP_RESPONSE_START);
}

it("does S1 Setup over raw IP and UDP and shuts down, in packets that tshark finds sound", async () => {
  const fields = ["sctp.checksum.status", "_ws.malformed", "sctp.chunk_type", "s1ap.procedureCode"];
  const tshark = spawn("tshark", [
    ...["-l", "-n", "-i", realMme.interface, "-f", `sctp or udp port ${realMme.udpPort}`],
    ...["-o", "sctp.checksum:CRC-32C", "-T", "fields", ...fields.flatMap((field) => ["-e", field])],
  ]);
  onTestFinished(() => void tshark.kill());
  let [output, log] = ["", ""];
  tshark.stdout.on("data", (text) => (output += text));
  tshark.stderr.on("data", (text) => (log += text));
  await until(() => log.includes("Capture started"));

  for (const route of ["raw", "udp"] as const) {
    const client = new Client(mmeBy(route));
    expect(await client.next("up")).toMatchObject({ route, streams: 30 });
    await setUpS1(client);
    expect(await client.dialer.close()).toBe(true);
  }
  await until(() => output.match(/\t14\t\n/g)?.length === 2);
  const rows = output
    .split("\n")
    .slice(0, -1)
    .map((line) => line.split("\t"));
  expect(rows.filter(([checksum, malformed]) => checksum !== "1" || malformed !== "")).toEqual([]);
  expect(rows.filter(([, , , procedure]) => procedure === "17")).toHaveLength(4);
  expect(rows.filter(([, , types]) => types === "6")).toEqual([]);
});

it("tells a wrong SCTP port from a wrong UDP port", async () => {
  const wrongPort = await new Client({ ...mmeBy("auto"), port: realMme.port + 1 }).next("retrying");
  expect(wrongPort.failure).toMatchObject({ reason: "refused", route: "raw" });
  const wrongUdp = new Client({ ...mmeBy("udp"), udpPort: realMme.udpPort + 1 });
  expect((await wrongUdp.next("retrying")).failure.reason).toBe("udp-port-closed");
});

it("sets S1 up again on every route after the MME has restarted", async () => {
  const kernel = startKernelPeer("enb", mmeBy("auto"));
  const clients = [new Client(mmeBy("auto")), new Client(mmeBy("udp"))];
  const [auto] = await Promise.all(clients.map((client) => client.next("up")));
  expect(auto).toMatchObject({ route: "raw", passedOver: [{ reason: "no-kernel-sctp" }] });
  for (const client of clients) await setUpS1(client);
  const answer = `answer ${S1_SETUP_RESPONSE_START}`;
  await kernel.untilPrinted(answer);

  await restartMme();
  for (const client of clients) {
    expect((await client.next("retrying")).failure.reason).toBe("peer-shut-down");
    expect((await client.next("retrying")).failure.reason).toBe("refused");
    await client.next("up");
    await setUpS1(client);
  }
  expect(await kernel.exited).toBe(0);
  expect(kernel.lines.filter((line, index, all) => line !== all[index - 1])).toEqual([
    ...["other port: refused", "raw: kernel-aborts-raw", "up kernel 30", answer],
    ...["retrying peer-shut-down", "retrying refused", "up kernel 30", answer, "closed"],
  ]);
});

it("dials a kernel listener from user space", async () => {
  const kernel = startKernelPeer("listen", { ...mmeBy("kernel"), port: ECHO_PORT });
  await kernel.untilPrinted("listening kernel");
  const [raw, udp] = (["raw", "udp"] as const).map(
    (route) => new Client({ ...mmeBy(route), port: ECHO_PORT }),
  ) as [Client, Client];
  for (const client of [raw, udp]) {
    await client.next("up");
    await client.expectEchoes(500);
  }

  // More than Linux's window, while nobody reads from it.
  raw.received.length = 0;
  raw.dialer.send(Uint8Array.of(1), 0);
  for (const number of range(400)) raw.dialer.send(numbered(number, 5_000), 0);
  await until(() => raw.received.length === 400);
  expect(raw.received.map(({ bytes }) => bytes.readUInt32BE())).toEqual(range(400));
  expect(await raw.dialer.close()).toBe(true);

  // A dialer that dies without a word, and comes back from the same port.
  const script = `
    import { createSocket } from "node:dgram";
    import { connectOver } from "${new URL("../../dist/runtime/live/sctp/routes/user-space.js", import.meta.url)}";
    const peer = ${JSON.stringify({ ...mmeBy("udp"), address: realMme.host, port: ECHO_PORT })};
    const udp = createSocket("udp4");
    const send = (packet) => udp.send(packet, peer.udpPort, peer.address);
    const socket = { route: "udp", port: 7000, start: (on) => udp.on("message", on), send, close: () => udp.close() };
    udp.bind(7000);
    await connectOver(socket, peer, (connection) => {
      connection.send(Buffer.from("hello"), 0);
      return { onDown() {}, onMessage: () => process.argv[1] === "die" ? process.exit() : connection.close() };
    }, new AbortController().signal);
  `;
  for (const fate of ["die", "close"]) {
    const [code] = await once(
      spawn(process.execPath, ["--input-type=module", "--eval", script, fate], {
        stdio: "inherit",
      }),
      "exit",
    );
    expect(code).toBe(0);
  }

  udp.dialer.send(Uint8Array.of(0), 0);
  expect((await udp.next("retrying")).failure.reason).toBe("peer-shut-down");
  expect(await kernel.exited).toBe(0);
  expect(kernel.lines).toEqual([
    "listening kernel",
    ...["down peer-shut-down", "down peer-restarted", "down peer-shut-down", "down closed"],
  ]);
});

it("listens in user space for a kernel dialer, which delivers a full backlog as it closes", async () => {
  const options = { ...mmeBy("raw"), host: realMme.localAddress, port: ECHO_PORT };
  const received: string[] = [];
  const listener = await listenSctp(options, () => ({
    onMessage: (message, stream) => received.push(`${message.length} ${message.at(-1)} ${stream}`),
    onDown: (failure) => received.push(`${failure?.reason}`),
  }));
  onTestFinished(() => listener.close());
  const kernel = startKernelPeer("flood", { ...options, route: "kernel" });
  expect(await kernel.exited).toBe(0);
  expect(kernel.lines).toEqual(["up kernel 30", "queued 327, delivered true"]);
  expect(received).toEqual([
    ...range(327).map((number) => `${number < 200 ? 50 : 65_536} ${number % 256} ${number % 30}`),
    "peer-shut-down",
  ]);
});
