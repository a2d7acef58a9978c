// The routes that need root or a kernel with SCTP, on loopback. A kernel has one or the other.
import { execFile } from "node:child_process";
import { networkInterfaces } from "node:os";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import type { SctpOptions } from "../../src/runtime/live/sctp/connection.js";
import { listenSctp } from "../../src/runtime/live/sctp/listen.js";
import { Client, listenEcho } from "../runtime/live/sctp/support/ends.js";
import { testRoute } from "../runtime/live/sctp/support/route-contract.js";
import { range } from "../runtime/live/transport/support/probe.js";

const probe = await listenSctp(
  { host: "127.0.0.1", port: 0, udpPort: 0, route: "auto", payloadProtocol: 0 },
  () => expect.unreachable(),
);
await probe.close();
const plainRoute = probe.routes.includes("kernel") ? "kernel" : "raw";
const dist = new URL("../../dist/runtime/live/sctp/", import.meta.url).href;

/** Dials from a process of its own until each dialer has had an echo, or has failed. */
async function dialFromProcess(
  options: SctpOptions,
  dialers: number,
  before = "",
): Promise<string[]> {
  const script = `
    import { SctpDialer } from "${dist}dial.js";
    import { Libc } from "${dist}routes/libc.js";
    ${before};
    for (let count = 0; count < ${dialers}; count++) {
      const dialer = new SctpDialer(${JSON.stringify(options)}, {
        onStatus({ type, route, failure, passedOver = [] }) {
          if (type === "failed") console.log(failure.message);
          if (type !== "up") return;
          console.log(route, ...passedOver.map(({ reason }) => reason));
          dialer.send(Uint8Array.of(1), 29);
        },
        onMessage: () => dialer.close(),
      });
    }
  `;
  const args = ["--input-type=module", "--eval", script];
  return (await promisify(execFile)(process.execPath, args)).stdout.trim().split("\n");
}

describe(`the ${plainRoute} route`, () => testRoute(plainRoute));

it.each([plainRoute, "udp"] as const)("%s serves 200 dialers in 10 processes", async (route) => {
  const echo = await listenEcho({ route });
  const outputs = await Promise.all(range(10).map(() => dialFromProcess(echo.options, 20)));
  expect(outputs.flat()).toEqual(range(200).map(() => route));
  expect(echo.messages).toBe(200);
});

it.for([plainRoute, "udp"] as const)("%s works over IPv6", async (route, { skip }) => {
  skip(
    !Object.values(networkInterfaces())
      .flat()
      .some((own) => own?.address === "::1"),
  );
  const client = new Client((await listenEcho({ route, host: "::1" })).options);
  await client.next("up");
  await client.expectEchoes(50);
});

it("auto listens on plain SCTP and on UDP, and dials plain SCTP", async () => {
  const { listener, options } = await listenEcho({ route: "auto" });
  expect(listener.routes).toEqual([plainRoute, "udp"]);
  expect((await new Client(options).next("up")).route).toBe(plainRoute);
  await new Client({ ...options, route: "udp" }).next("up");
});

it("auto goes on to UDP when the peer does not take plain SCTP", async () => {
  const { options } = await listenEcho({ route: "udp" });
  const { route, passedOver } = await new Client({ ...options, route: "auto" }).next("up");
  expect(route).toBe("udp");
  expect(passedOver.map(({ reason }) => reason)).toEqual(
    plainRoute === "raw" ? ["no-kernel-sctp", "no-answer"] : ["refused", "kernel-aborts-raw"],
  );
});

it.runIf(plainRoute === "raw")("says what a user without root or kernel SCTP can do", async () => {
  const { options } = await listenEcho({ route: "auto" });
  const dial = (route: SctpOptions["route"]): Promise<string[]> =>
    dialFromProcess({ ...options, route }, 1, "await Libc.load(); process.setuid(65534)");
  expect(await dial("auto")).toEqual(["udp no-kernel-sctp not-permitted"]);
  expect(await dial("raw")).toEqual([expect.stringContaining("needs root or CAP_NET_RAW")]);
  expect(await dial("kernel")).toEqual([expect.stringContaining("modprobe sctp")]);
});

it("uses UDP where nothing native can be loaded", async () => {
  const { options } = await listenEcho({ route: "auto" });
  const onMacOs = `Object.defineProperty(process, "platform", { value: "darwin" })`;
  expect(await dialFromProcess(options, 1, onMacOs)).toEqual([
    "udp no-native-module no-native-module",
  ]);
});
