import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";

const dist = new URL("../../../../dist/", import.meta.url).href;

// Run as root, it gives root up before it opens a socket; imports come first so that it can.
const script = `
  import { createRequire } from "node:module";
  import { InstrumentRegistry } from "${dist}kernel/instruments.js";
  import { loadCarriers, openTransport } from "${dist}runtime/live/transport/open-transport.js";
  const links = [{ from: "enb", to: "mme", transport: process.argv[1] }];
  await loadCarriers(links);
  if (process.getuid?.() === 0) process.setuid(65534);
  const open = (node) => openTransport({
    node, links, networkId: "test", listen: { host: "127.0.0.1", port: 0 },
    instruments: new InstrumentRegistry(), log: { info() {}, warn() {} },
    events: {
      onPeerDown() {},
      onPeerUp: () => node === "enb" && enb.send("mme", Uint8Array.of(7)),
      onMessages(peer, [message]) {
        const modules = Object.keys(createRequire("${dist}").cache);
        console.log(JSON.stringify({
          received: [...message],
          native: modules.some((file) => file.endsWith(".node")),
        }));
        enb.close();
        mme.close();
      },
    },
  });
  const enb = await open("enb");
  const mme = await open("mme");
  enb.dial("mme", { host: "127.0.0.1", port: mme.port });
`;

it.each(["udp", "sctp"])("%s needs no root or native code, and lets its process end", (kind) => {
  const args = ["--input-type=module", "--eval", script, kind];
  const output = execFileSync(process.execPath, args, { encoding: "utf8", timeout: 30_000 });
  expect(JSON.parse(output)).toEqual({ received: [7], native: false });
});
