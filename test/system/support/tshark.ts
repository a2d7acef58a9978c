// Runs tshark, and gives what it dissected as trees.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { temporaryFolder } from "../../support/cli.js";

export class Field {
  readonly children: Field[] = [];

  constructor(
    readonly name: string,
    /** The value as a display filter has it or, for a subtree with no name, its title. */
    readonly show: string,
    readonly line: string,
    readonly hex: string,
  ) {}

  /** The fields below this one that match, but for those below a match or below `notBelow`. */
  all(wanted: string | RegExp, notBelow?: string): Field[] {
    return this.children.flatMap((child) => {
      const label = child.name || child.show;
      if (typeof wanted === "string" ? label === wanted : wanted.test(label)) return [child];
      return label === notBelow ? [] : child.all(wanted, notBelow);
    });
  }

  find(wanted: string | RegExp): Field | undefined {
    return this.all(wanted)[0];
  }

  number(wanted: string | RegExp): number | undefined {
    const found = this.find(wanted);
    return found && Number(found.show);
  }

  bytes(wanted: string | RegExp): Uint8Array | undefined {
    const found = this.find(wanted);
    return found && Uint8Array.from(Buffer.from(found.hex, "hex"));
  }

  /** The digits of each PLMN. Only the line of text keeps an MNC's leading zeros. */
  plmns(): string[] {
    const digits = ({ line }: Field) => /\((\d+)\)$/.exec(line)?.[1] ?? "";
    const mncs = this.all(/^e212\.(\w+\.)?mnc$/);
    return this.all(/^e212\.(\w+\.)?mcc$/).map(
      (mcc, index) => digits(mcc).padStart(3, "0") + digits(mncs[index]),
    );
  }

  /** What tshark found wrong or odd. */
  complaints(notBelow?: string): string[] {
    return this.all(/^_ws\.(expert|malformed)/, notBelow).map(({ line }) => line);
  }
}

const ENTITIES: Record<string, string> = { quot: '"', amp: "&", lt: "<", gt: ">", "#x27": "'" };

/** PDML has one tag on each line. */
function parsePdml(pdml: string): Field[] {
  const open = [new Field("", "", "", "")];
  for (const line of pdml.split("\n")) {
    const tag = /^\s*<(\/?)(?:packet|proto|field)\b/.exec(line);
    if (tag === null) continue;
    if (tag[1] === "/") {
      open.pop();
      continue;
    }
    const attribute = (key: string): string =>
      (new RegExp(` ${key}="([^"]*)"`).exec(line)?.[1] ?? "").replace(
        /&([#\w]+);/g,
        (entity, name: string) => ENTITIES[name] ?? entity,
      );
    const field = new Field(
      attribute("name"),
      attribute("show"),
      attribute("showname"),
      attribute("value"),
    );
    open[open.length - 1].children.push(field);
    if (!line.endsWith("/>")) open.push(field);
  }
  return open[0].children;
}

export function tshark(file: string, ...options: string[]): string {
  return execFileSync("tshark", ["-n", "-r", file, ...options], {
    encoding: "utf8",
    maxBuffer: 2 ** 29 - 2 ** 10,
    stdio: "pipe",
  });
}

export function dissect(file: string, ...options: string[]): Field[] {
  return parsePdml(tshark(file, "-T", "pdml", ...options));
}

/** One packet for each PDU. */
export function dissectS1ap(pdus: readonly Uint8Array[], ...options: string[]): Field[] {
  const file = join(temporaryFolder(), "pdus.pcap");
  const input = pdus.map(
    (pdu) => `0000 ${Buffer.from(pdu).toString("hex").replace(/../g, "$& ")}\n`,
  );
  execFileSync("text2pcap", ["-S", "36412,36412,18", "-", file], {
    input: input.join(""),
    stdio: "pipe",
  });
  return dissect(file, ...options);
}

/** Without the keys whose value is undefined, at any depth. */
export function defined<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(defined) as Value;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return Object.fromEntries(entries.map(([key, each]) => [key, defined(each)])) as Value;
}
