// Turns proto/ into static code: the links' messages with the tables that the codec dispatches on,
// and the payloads of the built-in schemes.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import protobuf from "protobufjs";
import { pbjs } from "protobufjs-cli";

const OUT_DIR = "src/protocol/generated";

/** The .proto files of a folder. */
function filesIn(folder) {
  const files = readdirSync(folder).filter((name) => name.endsWith(".proto"));
  for (const name of files) {
    // They are typed as numbers but decoded as Long objects.
    if (/\b(u?int|sint|s?fixed)64\b/.test(readFileSync(join(folder, name), "utf8"))) {
      throw new Error(`${name} has a 64-bit integer; use double, which is exact to 2^53`);
    }
  }
  return files.sort();
}

async function generate(name, folder, flags, patch = (code) => code) {
  const out = join(OUT_DIR, `${name}.js`);
  await promisify(pbjs.main)([
    ...["--target", "static-module", "--wrap", "esm", "--path", folder, ...flags],
    ...["--dependency", "protobufjs/minimal.js", "--root", `stormbed-${name}`],
    ...["--null-semantics", "--force-number"],
    ...["--no-create", "--no-verify", "--no-convert", "--no-delimited", "--no-typeurl"],
    ...["--out", out, ...filesIn(folder).map((file) => join(folder, file))],
  ]);
  // The encoders ask whether each field is the message's own, which takes a call. It changes
  // nothing here: an inherited value is absent or a default, and the checks beside this skip both.
  const ownCheck = / && \$Object\.hasOwnProperty\.call\(message, "[$\w]+"\)/g;
  // An `optional` field is a `oneof` of one, whose setter has no other field to clear.
  const optionalMark = /^ *message\._\w+ = "\w+";\n/gm;
  const code = readFileSync(out, "utf8").replace(ownCheck, "").replace(optionalMark, "");
  writeFileSync(out, patch(code));
}

const isOptional = (field) => field.options?.proto3_optional === true;

/** The type of a decoded message, which the type checker holds against the model. */
function typeOf({ fieldsArray }) {
  const scalars = { string: "string", bytes: "Uint8Array", bool: "boolean" };
  const lines = fieldsArray.map((field) => {
    const { resolvedType: inner, type, name, repeated } = field;
    const one = inner instanceof protobuf.Type ? typeOf(inner) : (scalars[type] ?? "number");
    return `${name}${isOptional(field) ? "?" : ""}: ${one}${repeated ? "[]" : ""};`;
  });
  return `{ ${lines.join(" ")} }`;
}

function tableOf(envelope, name) {
  const lines = (line) => envelope.fieldsArray.map((f) => `  ${f.name}: ${line(f)}\n`).join("");
  const entry = ({ id, type, resolvedType }) => {
    const mandatory = resolvedType.fieldsArray
      .filter((f) => f.resolvedType instanceof protobuf.Type && !f.repeated && !isOptional(f))
      .map((f) => f.name);
    return `{ number: ${id}, type: pb.${type}, mandatory: ${JSON.stringify(mandatory)} },`;
  };
  return (
    `export interface ${name}Types {\n${lines((f) => `${typeOf(f.resolvedType)};`)}}\n` +
    `export const ${name.toLowerCase()}Fields = {\n${lines(entry)}};\n`
  );
}

rmSync(OUT_DIR, { recursive: true, force: true });
mkdirSync(OUT_DIR, { recursive: true });
await generate("messages", "proto/schemes", ["--dts"]);

// Deprecated fields are only for readers of older captures.
const current = mkdtempSync(join(tmpdir(), "stormbed-proto-"));
for (const name of filesIn("proto")) {
  const text = readFileSync(join("proto", name), "utf8");
  writeFileSync(join(current, name), text.replace(/^.*\[deprecated = true\].*\n/gm, ""));
}
// In the model, what is absent is undefined.
await generate("links", current, [], (code) =>
  code.replace(/^( *\w+\.prototype\.\w+ = )null;$/gm, "$1undefined;"),
);
const root = protobuf.loadSync(["pdu.proto", "nas.proto"].map((name) => join(current, name)));
root.resolveAll();
rmSync(current, { recursive: true });

const envelopes = [root.lookupType("Pdu"), root.lookupType("NasMessage")];
const typeNames = new Set(envelopes.flatMap(({ fieldsArray }) => fieldsArray.map((f) => f.type)));
writeFileSync(
  join(OUT_DIR, "links.d.ts"),
  `import type { Reader, Writer } from "protobufjs/minimal.js";\n` +
    `export interface MessageType {\n  encode(body: unknown, writer: Writer): Writer;\n` +
    `  decode(reader: Reader, length: number): Record<string, unknown>;\n}\n` +
    `export const stormbed: Record<"${[...typeNames].join('" | "')}", MessageType>;\n`,
);
writeFileSync(
  join(OUT_DIR, "tables.ts"),
  `import { stormbed as pb } from "./links.js";\n` +
    tableOf(envelopes[0], "Pdu") +
    tableOf(envelopes[1], "Nas"),
);
