// Turns proto/ into static code, its types, and the tables that the codec dispatches on.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import protobuf from "protobufjs";
import { pbjs } from "protobufjs-cli";

const OUT_DIR = "src/protocol/generated";
const files = readdirSync("proto", { recursive: true })
  .filter((name) => name.endsWith(".proto"))
  .sort()
  .map((name) => join("proto", name));

for (const file of files) {
  // They are typed as numbers but decoded as Long objects.
  if (/\b(u?int|sint|s?fixed)64\b/.test(readFileSync(file, "utf8"))) {
    throw new Error(`${file} has a 64-bit integer; use double, which is exact to 2^53`);
  }
}

mkdirSync(OUT_DIR, { recursive: true });
await promisify(pbjs.main)([
  ...["--target", "static-module", "--wrap", "esm", "--path", "proto", "--dts"],
  ...["--dependency", "protobufjs/minimal.js", "--root", "stormbed"],
  ...["--null-semantics", "--force-number"],
  ...["--no-create", "--no-verify", "--no-convert", "--no-delimited", "--no-typeurl"],
  ...["--out", join(OUT_DIR, "messages.js"), ...files],
]);

// The encoders ask whether each field is the message's own, which takes a call. It changes nothing
// here: an inherited value is null or a default, and the checks beside this one skip both.
const code = readFileSync(join(OUT_DIR, "messages.js"), "utf8");
const ownCheck = / && \$Object\.hasOwnProperty\.call\(message, "[$\w]+"\)/g;
// An `optional` field is a `oneof` of one, whose setter has no other field to clear.
const optionalMark = /^ *message\._\w+ = "\w+";\n/gm;
writeFileSync(join(OUT_DIR, "messages.js"), code.replace(ownCheck, "").replace(optionalMark, ""));

const root = protobuf.loadSync(["proto/pdu.proto", "proto/nas.proto"]);

function tableOf(envelope, name) {
  const fields = root.lookupType(envelope).fieldsArray;
  const lines = (line) => fields.map((field) => `  ${field.name}: ${line(field)}\n`).join("");
  return (
    `export interface ${name}Received {\n${lines((f) => `pb.${f.type};`)}}\n` +
    `export interface ${name}Sent {\n${lines((f) => `pb.${f.type}.$Properties;`)}}\n` +
    `export const ${name.toLowerCase()}Fields = {\n` +
    `${lines((f) => `{ number: ${f.id}, type: pb.${f.type} },`)}};\n`
  );
}

writeFileSync(
  join(OUT_DIR, "tables.ts"),
  `import { stormbed as pb } from "./messages.js";\n` +
    tableOf("Pdu", "Pdu") +
    tableOf("NasMessage", "Nas"),
);
