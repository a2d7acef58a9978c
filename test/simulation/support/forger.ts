import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import protobuf, { type Field, type Type } from "protobufjs";
import { MESSAGE_BYTES_MAX } from "../../../src/kernel/node.js";
import type { Dice } from "./world.js";

export type Fields = Record<string, unknown>;

const PROTO = join(import.meta.dirname, "../../../proto");
const root = new protobuf.Root();
root.resolvePath = (_origin, target) => join(PROTO, target);
const schemeFiles = readdirSync(join(PROTO, "schemes")).map((name) => `schemes/${name}`);
root.loadSync(["pdu.proto", "nas.proto", ...schemeFiles]).resolveAll();

export const PDU = root.lookupType("Pdu");
export const NAS = root.lookupType("NasMessage");
const PAYLOADS = (root.lookup("stormbed") as protobuf.Namespace).nestedArray.filter(
  (type): type is Type => type instanceof protobuf.Type && /schemes/.test(type.filename ?? ""),
);

const WHOLE = [0, 1, 2, 7, 15, 100, 255, 256, 65_535, 2 ** 24, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1];
const REAL = [0, -0, -1, 0.5, 1, 1e-9, 5e-324, 1e9, 2 ** 48, 2 ** 53, 1e308, -1e308];
const UNREAL = [NaN, Infinity, -Infinity];
const TEXT = ["", "__proto__", "constructor", "\0", "٠٠١٠١", "9".repeat(15), "x".repeat(900)];
const LENGTHS = [0, 1, 3, 4, 6, 14, 15, 16, 17, 32, 64, 900];
const REMEMBERED = 8;
const PLAIN_NAS = 0x07;

function tryDecode(type: Type, bytes: Uint8Array): Fields | undefined {
  try {
    return type.decode(bytes) as unknown as Fields;
  } catch {
    return undefined;
  }
}

export function encode(type: Type, fields: Fields): Uint8Array {
  return type.encode(fields).finish();
}

/** Makes well-formed messages with wrong values, from proto/ and from real messages. */
export class Forger {
  /** The latest real values of each field name, so that forgeries name what exists. */
  private readonly seen = new Map<string, unknown[]>();

  constructor(
    private readonly dice: Dice,
    private readonly schemes: readonly string[],
    private readonly nodes: readonly string[],
  ) {}

  learn(bytes: Uint8Array): void {
    this.remember(PDU, tryDecode(PDU, bytes));
  }

  /** Flips, cuts, pads or splices. */
  damage(original: Uint8Array): Uint8Array {
    const { dice } = this;
    const bytes = [...original];
    for (let turns = dice.of(1, 1, 2, 5); turns > 0; turns--) {
      const at = dice.below(bytes.length + 1);
      const how = dice.below(5);
      if (how === 0) bytes.length = at;
      else if (how === 1) bytes.splice(at, dice.below(3), ...dice.bytes(dice.below(6)));
      else if (how === 2) bytes[at] = dice.of(0, 0x7f, 0x80, 0xff);
      else bytes[at] = (bytes[at] ?? 0) ^ (1 << dice.below(8));
    }
    return Uint8Array.from(bytes.slice(0, MESSAGE_BYTES_MAX));
  }

  /** The same message with one field wrong, at any depth. */
  alter(type: Type, bytes: Uint8Array): Uint8Array {
    const fields = tryDecode(type, bytes);
    return fields ? encode(type, this.change(type, fields)) : this.damage(bytes);
  }

  /** A message of any kind that an envelope can hold. */
  invent(envelope: Type): Uint8Array {
    const kind = this.dice.of(...envelope.fieldsArray);
    return encode(envelope, { [kind.name]: this.fill(kind.resolvedType as Type) });
  }

  plainNas(): Uint8Array {
    return Uint8Array.of(PLAIN_NAS, ...this.invent(NAS));
  }

  /** A payload of one of the network's schemes, whether or not it has ever sent one. */
  extension(): Fields {
    const scheme = this.dice.chance(0.95) ? this.dice.pick(this.schemes) : this.dice.of(...TEXT);
    const type = this.dice.of(...this.payloadsOf(scheme));
    return { scheme, payload: encode(type, this.fill(type)) };
  }

  private payloadsOf(scheme: unknown): Type[] {
    const own = PAYLOADS.filter(({ filename }) =>
      String(scheme).startsWith(basename(filename!, ".proto")),
    );
    return own.length > 0 ? own : PAYLOADS;
  }

  /** Nothing on the wire names a payload's type, but few types give the same bytes back. */
  private typeOfPayload({ scheme, payload }: Fields): Type | undefined {
    const fitting = this.payloadsOf(scheme).filter((type) => {
      const fields = tryDecode(type, payload as Uint8Array);
      const known = fields && Object.fromEntries(Object.entries(fields));
      return known && Buffer.compare(encode(type, known), Buffer.from(payload as Uint8Array)) === 0;
    });
    return this.dice.pick(fitting);
  }

  private remember(type: Type, fields: Fields | undefined): void {
    for (const [name, value] of Object.entries(fields ?? {})) {
      const inner = type.fields[name]?.resolvedType;
      for (const each of Array.isArray(value) ? value : [value]) {
        if (inner instanceof protobuf.Type) this.remember(inner, each as Fields);
        else {
          const key = `${name} ${type.fields[name]?.type}`;
          this.seen.set(key, [each, ...(this.seen.get(key) ?? [])].slice(0, REMEMBERED));
        }
      }
    }
    const payload = type.name === "Extension" && fields && this.typeOfPayload(fields);
    if (payload) this.remember(payload, tryDecode(payload, fields.payload as Uint8Array));
  }

  private fill(type: Type): Fields {
    if (type.name === "Extension") return this.extension();
    const chosen = type.fieldsArray.filter(() => this.dice.chance(0.85));
    return Object.fromEntries(chosen.map((field) => [field.name, this.valueOf(field, 0.75)]));
  }

  private change(type: Type, fields: Fields): Fields {
    const { dice } = this;
    if (type.name === "Extension") {
      const inner = this.typeOfPayload(fields);
      const payload = inner && this.alter(inner, Buffer.from(fields.payload as Uint8Array));
      return payload ? { ...fields, payload } : this.extension();
    }
    const isEnvelope = type === PDU || type === NAS;
    const present = type.fieldsArray.filter(({ name }) => Object.hasOwn(fields, name));
    const field = dice.pick(isEnvelope || dice.chance(0.6) ? present : type.fieldsArray);
    if (field === undefined) return fields;
    const { name, resolvedType: inner } = field;
    const now = present.includes(field) ? fields[name] : undefined;
    const deeper = (one: unknown) => {
      if (inner instanceof protobuf.Type) return this.change(inner, one as Fields);
      if (name === "pdu") return this.alter(PDU, one as Uint8Array);
      if (name === "nas") return this.alterNas(one as Uint8Array);
      return one instanceof Uint8Array ? this.damage(one) : this.oneOf(field, 0.2);
    };
    if (now !== undefined && (isEnvelope || dice.chance(0.8))) {
      return {
        ...fields,
        [name]:
          Array.isArray(now) && now.length > 0
            ? now.map(deeper)
            : field.repeated
              ? this.valueOf(field, 0.2)
              : deeper(now),
      };
    }
    return { ...fields, [name]: dice.chance(0.2) ? undefined : this.valueOf(field, 0.2) };
  }

  /** Behind a security header, the MAC stays that of the real message. */
  private alterNas(nas: Uint8Array): Uint8Array {
    const bodyAt = nas[0] === PLAIN_NAS ? 1 : 7;
    if (nas[bodyAt - 1] !== PLAIN_NAS || this.dice.chance(0.2)) {
      return this.dice.chance(0.5) ? this.damage(nas) : this.plainNas();
    }
    return Uint8Array.of(...nas.subarray(0, bodyAt), ...this.alter(NAS, nas.subarray(bodyAt)));
  }

  private valueOf(field: Field, realChance: number): unknown {
    if (!field.repeated) return this.oneOf(field, realChance);
    const length = this.dice.of(0, 1, 1, 1, 2, 3, field.resolvedType ? 5 : 40);
    return Array.from({ length }, () => this.oneOf(field, realChance));
  }

  private oneOf({ name, type, resolvedType }: Field, realChance: number): unknown {
    const { dice } = this;
    if (resolvedType instanceof protobuf.Type) return this.fill(resolvedType);
    if (name === "pdu") return this.invent(PDU);
    if (name === "nas" && dice.chance(0.6)) return this.plainNas();
    const real = dice.pick(this.seen.get(`${name} ${type}`) ?? []);
    if (dice.chance(realChance)) {
      if (real !== undefined) return real;
      if (type === "string") return dice.pick(this.nodes);
      if (type === "uint32" || resolvedType) return dice.below(8);
      if (type === "double" || type === "float") return dice.of(0.5, 1, 100, 5_000);
    }
    if (type === "bool") return dice.chance(0.5);
    if (type === "string") return dice.of(...TEXT, ...this.nodes);
    if (type === "bytes") return dice.bytes(dice.of(...LENGTHS));
    if (type === "double" || type === "float") return dice.of(...REAL, ...UNREAL, ...UNREAL);
    return dice.of(...WHOLE, Number(real ?? 0) + 1);
  }
}
