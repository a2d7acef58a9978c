import { InstrumentRegistry } from "../../../src/kernel/instruments.js";
import { Random } from "../../../src/kernel/random.js";
import { TimerQueue } from "../../../src/kernel/timer-queue.js";
import { S1Proxy } from "../../../src/nodes/shield/s1-proxy.js";
import { wireNamed } from "../../../src/protocol/wires.js";
import { plansOf } from "../../support/simulate.js";

const SCENARIO = `
duration: 1s
mme: { address: 127.0.0.1 }
shield: {}
devices: { none: { count: 0 } }`;

/** A shield on the 3GPP wire with one association, both of whose ends are the test. */
export async function bareShield(set: string[] = []) {
  const [{ nodes, network }] = await plansOf(SCENARIO, { set });
  const settings = nodes.find(({ role }) => role === "shield");
  const [toEnb, toMme, hungUp]: [Uint8Array[], Uint8Array[], string[]] = [[], [], []];
  const clock = new TimerQueue();
  const nothing = () => undefined;
  const env = {
    clock,
    random: new Random("shield"),
    instruments: new InstrumentRegistry(),
    links: { send: nothing },
    log: { info: nothing, warn: nothing },
    trace: nothing,
  };
  const wire = wireNamed("3gpp");
  const proxy = new S1Proxy(settings, network.mmes[0], env, wire, {
    toEnb: (_, pdu) => toEnb.push(pdu),
    toMme: (_, pdu) => toMme.push(pdu),
    dial: nothing,
    hangUp: (enb) => hungUp.push(enb),
  });
  proxy.start();
  proxy.onEnbUp("enb-1");
  proxy.onMmeUp("enb-1");
  return { proxy, clock, wire, toEnb, toMme, hungUp };
}
