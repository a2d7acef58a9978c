import { Command, InvalidArgumentError } from "commander";
import { stringify } from "yaml";
import { createNode } from "../../../src/nodes/create-node.js";
import { decodeNas, decodePdu, nasBytesOf } from "../../support/messages.js";
import { withoutCheck } from "../../../src/protocol/security/nas-security.js";
import { fuzz } from "./fuzz.js";
import { simulation } from "./simulation.js";
import { runSeed, type TrialOptions } from "./trial.js";

const PROGRESS_EVERY = 500;

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number.");
}

function describe(bytes: Uint8Array): string {
  const pdu = decodePdu(bytes);
  if (pdu === undefined) return Buffer.from(bytes).toString("hex");
  const carried = nasBytesOf(pdu);
  const nas = carried && decodeNas(withoutCheck(carried));
  const fields = JSON.stringify({ ...pdu.body, nas }, function (this: never, key, value) {
    const raw: unknown = this[key];
    if (raw instanceof Uint8Array) return Buffer.from(raw).toString("hex");
    return typeof raw === "number" && !Number.isFinite(raw) ? String(raw) : value;
  });
  return `${pdu.kind} ${fields}`;
}

const options = new Command("npm run simulate --")
  .description("Runs seeds of the simulation test, or of the fuzzer of the nodes.")
  .option("--from <seed>", "the first seed", wholeNumber, 1)
  .option("--count <seeds>", "how many", wholeNumber, 1_000)
  .option("--seed <seed>", "replay one seed, and print its scenario", wholeNumber)
  .option("--messages", "print every message that a node receives")
  .option("--fuzz", "feed the nodes bad messages, in place of faults")
  .parse()
  .opts<{ from: number; count: number; seed?: number; messages?: true; fuzz?: true }>();

const make = options.fuzz ? fuzz : simulation;
const [from, count] =
  options.seed === undefined ? [options.from, options.count] : [options.seed, 1];
const printing: TrialOptions = {
  createNode(settings, env) {
    const node = createNode(settings, env);
    const receive = node.receive.bind(node);
    node.receive = (peer, bytes) => {
      console.log(`${env.clock.nowMs.toFixed(1)} ${peer} > ${settings.name} ${describe(bytes)}`);
      receive(peer, bytes);
    };
    return node;
  },
};

if (options.seed !== undefined) console.log(stringify((await make(from)).draft));
let failures = 0;
let work = 0;
for (let seed = from; seed < from + count; seed++) {
  try {
    work += (await runSeed(make, seed, options.messages && printing)).work;
  } catch (error) {
    failures++;
    console.log(options.seed === undefined ? (error as Error).message : error);
  }
  if ((seed - from + 1) % PROGRESS_EVERY === 0) console.error(`up to seed ${seed}`);
}
const { user, system } = process.cpuUsage();
console.log(
  `Seeds ${from} to ${from + count - 1}: ${count - failures} passed and ${failures} failed. ` +
    `${work} ${options.fuzz ? "bad inputs" : "requests at MMEs"} in those that passed, ` +
    `${Math.round((user + system) / 1e6)} s of CPU.`,
);
process.exitCode = failures === 0 ? 0 : 1;
