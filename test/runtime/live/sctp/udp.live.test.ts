import { execFileSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { until } from "../transport/support/real-node.js";
import { bindUdp, Client, closedUdpPort, listenEcho } from "./support/ends.js";
import { testRoute } from "./support/route-contract.js";

describe("the udp route", () => testRoute("udp"));

it("names the sysctl when the UDP port is closed, and backs off with jitter", async () => {
  const udpPort = await closedUdpPort();
  const client = new Client({ port: 36_412, udpPort });
  for (const waitMs of [100, 200, 400]) {
    const { failure, inMs } = await client.next("retrying");
    expect(failure.reason).toBe("udp-port-closed");
    expect(failure.message).toContain(`sysctl net.sctp.udp_port=${udpPort}`);
    expect(inMs).toBeGreaterThanOrEqual(waitMs / 2);
    expect(inMs).toBeLessThanOrEqual(waitMs);
  }
});

it("says that a silent port does not answer, and closes in the middle of a dial", async () => {
  const silent = await bindUdp();
  let packets = 0;
  silent.on("message", () => packets++);
  const client = new Client({ port: 36_412, udpPort: silent.address().port });
  expect((await client.next("retrying")).failure.message).toMatch(
    /^127.0.0.1:36412 does not answer/,
  );
  const before = packets;
  await until(() => packets > before);
  expect(await client.dialer.close()).toBe(true);
  expect(client.statuses).toEqual([{ type: "closed" }]);
});

it("says that another SCTP port is refused", async () => {
  const { options } = await listenEcho({ port: 36_412 });
  const { failure } = await new Client({ ...options, port: 36_413 }).next("retrying");
  expect(failure.reason).toBe("refused");
});

it("loads nothing native, and lets its process end", () => {
  const sctp = new URL("../../../../dist/runtime/live/sctp/", import.meta.url).href;
  const script = `
    import { SctpDialer } from "${sctp}dial.js";
    import { listenSctp } from "${sctp}listen.js";
    const options = { host: "127.0.0.1", port: 1, udpPort: 0, route: "udp", payloadProtocol: 0 };
    const listener = await listenSctp(options, () => ({ onDown() {}, onMessage: () => {
      console.log(process.report.getReport().sharedObjects.filter((file) => /koffi/.test(file)));
      dialer.close().then(listener.close);
    } }));
    const dialer = new SctpDialer({ ...options, udpPort: listener.udpPort }, {
      onStatus: () => dialer.send(Uint8Array.of(1), 0),
    });
  `;
  const args = ["--input-type=module", "--eval", script];
  expect(execFileSync(process.execPath, args, { encoding: "utf8", timeout: 30_000 })).toBe("[]\n");
});
