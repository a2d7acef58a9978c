// The kernel route's end of a test, for a machine with SCTP: `node kernel-peer.js ROLE OPTIONS`.
// It prints what happens, a line each, and ends by itself.
import { SctpDialer } from "../../../dist/runtime/live/sctp/dial.js";
import { listenSctp } from "../../../dist/runtime/live/sctp/listen.js";
import { S1_SETUP_REQUEST } from "./s1-setup.js";

const LIFE_MS_MAX = 120_000;
const options = JSON.parse(process.argv[3]);
setTimeout(() => process.exit(1), LIFE_MS_MAX).unref();

function describe(status) {
  const { type, route, streams, failure } = status;
  return type === "up" ? `up ${route} ${streams}` : `${type} ${failure?.reason ?? ""}`.trim();
}

/** The reason of a dial's first failure. */
function failureOf(changes) {
  return new Promise((resolve) => {
    const dialer = new SctpDialer(
      { ...options, ...changes },
      { onStatus: ({ failure }) => failure && resolve(dialer.close().then(() => failure.reason)) },
    );
  });
}

const roles = {
  /** Does S1 Setup, and again after the MME has restarted. */
  async enb() {
    console.log(`other port: ${await failureOf({ port: options.port + 1 })}`);
    console.log(`raw: ${await failureOf({ route: "raw", port: options.port + 1 })}`);
    let setups = 0;
    const dialer = new SctpDialer(options, {
      onStatus(status) {
        console.log(describe(status));
        if (status.type === "up") dialer.send(S1_SETUP_REQUEST, 0);
      },
      onMessage(message) {
        console.log(`answer ${message.toString("hex", 0, 2)}`);
        if (++setups === 2) dialer.close();
      },
    });
  },

  /** Echoes for its peers. A message of one byte stops it reading (1) for a second, or ends it. */
  async listen() {
    const listener = await listenSctp(options, (connection) => ({
      onMessage(message, stream) {
        if (message.length > 1) return connection.send(message, stream);
        if (message[0] !== 1) return listener.close();
        connection.setPaused(true);
        setTimeout(() => connection.setPaused(false), 1_000);
      },
      onDown: (failure) => console.log(`down ${failure?.reason ?? "closed"}`),
    }));
    console.log(`listening ${listener.routes}`);
  },

  /** Queues messages until it is refused, and closes at once. */
  flood() {
    const dialer = new SctpDialer(options, {
      async onStatus(status) {
        if (status.type !== "up") return;
        console.log(describe(status));
        let queued = 0;
        const send = (bytes) => dialer.send(Buffer.alloc(bytes, queued), queued % 30) === "queued";
        while (send(queued < 200 ? 50 : 65_536)) queued++;
        console.log(`queued ${queued}, delivered ${await dialer.close()}`);
      },
    });
  },
};
await roles[process.argv[2]]();
