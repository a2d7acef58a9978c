import { copyOf, octetsOf } from "./security/octets.js";

/** What a USIM and the HSS both hold. */
export interface SubscriberRecord {
  readonly imsi: string;
  readonly k: Uint8Array;
  readonly opc: Uint8Array;
  readonly amf: number;
  /** The last sequence number that the HSS used. */
  readonly sqn: number;
  /** The highest that the USIM has seen, where it differs. */
  readonly usimSqn?: number;
  /** `xor` is the test algorithm of TS 34.108. Milenage by default. */
  readonly algorithm?: "milenage" | "xor";
  readonly qci?: number;
}

export interface SubscriberRange {
  readonly count: number;
  readonly firstImsi: string;
  readonly subscribers?: readonly SubscriberRecord[];
}

/** Its second half is overwritten with the IMSI. */
const generatedK = octetsOf("stormbed-usim-k.", 0, 16);
const generatedKView = new DataView(generatedK.buffer);
const GENERATED_OPC = octetsOf("stormbed-opc-key", 0, 16);
const AMF_EPS = 0x8000;
const IMSI_DIGITS = { min: 6, max: 15 };
const ZERO = "0".charCodeAt(0);
const digits = Buffer.alloc(IMSI_DIGITS.max);

// `String` and `Number` are slow beyond 32 bits, and every attach needs both several times.
function digitsOf(value: number, length: number): string {
  for (let at = length - 1, rest = value; at >= 0; at--) {
    const higher = Math.floor(rest / 10);
    digits[at] = ZERO + rest - 10 * higher;
    rest = higher;
  }
  return digits.toString("latin1", 0, length);
}

function valueOf(imsi: string): number | undefined {
  if (imsi.length < IMSI_DIGITS.min || imsi.length > IMSI_DIGITS.max) return undefined;
  let value = 0;
  for (let at = 0; at < imsi.length; at++) {
    const digit = imsi.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    value = 10 * value + digit;
  }
  return value;
}

/** Numbers the devices of all groups from 0, and finds their identities without a table. */
export class Subscribers<Group extends SubscriberRange> {
  readonly count: number;
  private readonly ranges: { group: Group; firstIndex: number; firstImsi: number }[] = [];
  private readonly listed = new Map<string, number>();

  constructor(groups: readonly Group[]) {
    let firstIndex = 0;
    for (const group of groups) {
      this.ranges.push({ group, firstIndex, firstImsi: Number(group.firstImsi) });
      group.subscribers?.slice(0, group.count).forEach(({ imsi }, offset) => {
        this.listed.set(imsi, firstIndex + offset);
      });
      firstIndex += group.count;
    }
    this.count = firstIndex;
  }

  firstIndexOf(group: Group): number {
    return this.ranges.find((range) => range.group === group)?.firstIndex ?? 0;
  }

  /** The group of the device with this index, and the index of that group's first device. */
  rangeOf(index: number): { group: Group; firstIndex: number; firstImsi: number } {
    for (const range of this.ranges) {
      if (index >= 0 && index < range.firstIndex + range.group.count) return range;
    }
    throw new RangeError(`there is no device ${index}`);
  }

  groupOf(index: number): Group {
    return this.rangeOf(index).group;
  }

  imsiOf(index: number): string {
    const { group, firstIndex, firstImsi } = this.rangeOf(index);
    const offset = index - firstIndex;
    const listed = group.subscribers?.[offset];
    return listed?.imsi ?? digitsOf(firstImsi + offset, group.firstImsi.length);
  }

  indexOf(imsi: string): number | undefined {
    const value = valueOf(imsi);
    if (value === undefined) return undefined;
    for (const { group, firstIndex, firstImsi } of this.ranges) {
      if (group.subscribers !== undefined || group.firstImsi.length !== imsi.length) continue;
      const offset = value - firstImsi;
      if (offset >= 0 && offset < group.count) return firstIndex + offset;
    }
    return this.listed.get(imsi);
  }

  recordOf(index: number): SubscriberRecord {
    const { group, firstIndex, firstImsi } = this.rangeOf(index);
    const listed = group.subscribers?.[index - firstIndex];
    if (listed !== undefined) return listed;
    const imsi = this.imsiOf(index);
    generatedKView.setFloat64(8, firstImsi + index - firstIndex);
    const k = copyOf(generatedK, 0, generatedK.length);
    return { imsi, k, opc: GENERATED_OPC, amf: AMF_EPS, sqn: 0 };
  }
}
