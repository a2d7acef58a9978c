import { expect, it } from "vitest";
import type { RouteName } from "../../../../../src/runtime/live/sctp/connection.js";
import { numbered, range } from "../../transport/support/probe.js";
import { until } from "../../transport/support/real-node.js";
import { Client, listenEcho } from "./ends.js";

/** What holds on every route, with both ends on loopback. */
export function testRoute(route: RouteName): void {
  it("carries messages of every size for several dialers at once", async () => {
    const echo = await listenEcho({ route });
    const clients = range(5).map(() => new Client({ ...echo.options, host: "localhost" }));
    for (const client of clients) {
      const peer = { address: "127.0.0.1", port: echo.options.port };
      expect(await client.next("up")).toEqual({
        type: "up",
        route,
        peer,
        streams: 30,
        passedOver: [],
      });
    }
    await Promise.all(clients.map((client) => client.expectEchoes(300)));
    expect(new Set(echo.connections.map(({ peer }) => peer.port)).size).toBe(5);
  });

  it("delivers its backlog when it closes", async () => {
    const echo = await listenEcho({ route });
    const { dialer } = new Client(echo.options);
    expect(dialer.send(numbered(0), 0)).toBe("down");
    await until(() => dialer.status.type === "up");
    for (const number of range(20_000)) dialer.send(numbered(number), 1);
    expect(await dialer.close()).toBe(true);
    await until(() => echo.downs.length > 0);
    expect([echo.messages, echo.downs]).toEqual([20_000, ["peer-shut-down"]]);
    expect(dialer.status).toEqual({ type: "closed" });
  });

  it("refuses messages while the peer does not read, and loses none that it took", async () => {
    const echo = await listenEcho({ route });
    const client = new Client(echo.options);
    await client.next("up");
    await until(() => echo.connections.length > 0);
    echo.connections[0]!.setPaused(true);
    let taken = 0;
    while (client.dialer.send(numbered(taken, 8_192), 0) === "queued") taken++;
    expect([taken, client.dialer.backlogBytes]).toEqual([1_024, 8 * 2 ** 20]);
    await until(() => client.dialer.backlogBytes < 7.5 * 2 ** 20);
    expect(echo.messages).toBe(0);
    echo.connections[0]!.setPaused(false);
    await until(() => client.received.length === taken && client.dialer.backlogBytes === 0);
  });

  it("says that the peer has shut down, and comes back when it does", async () => {
    const first = await listenEcho({ route });
    const client = new Client(first.options);
    await client.next("up");
    await until(() => first.connections.length > 0);
    await first.listener.close();
    expect((await client.next("retrying")).failure).toMatchObject({
      reason: "peer-shut-down",
      route,
    });
    await listenEcho(first.options);
    await client.next("up");
    await client.expectEchoes(1);
  });

  it("says that a port is taken", async () => {
    const { options } = await listenEcho({ route });
    await expect(listenEcho(options)).rejects.toMatchObject({ reason: "port-in-use" });
  });

  it("aborts a peer beyond its bound, until there is room", async () => {
    const echo = await listenEcho({ route, peersMax: 1 });
    const first = new Client(echo.options);
    await first.next("up");
    const second = new Client(echo.options);
    // A kernel has finished the handshake before its listener can say no.
    expect((await second.next("retrying")).failure.reason).toMatch(/^(refused|peer-aborted)$/);
    expect(echo.connections).toHaveLength(1);
    await first.dialer.close();
    await until(() => echo.connections.length === 2);
  });
}
