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

const GENERATED_K = Buffer.from("stormbed-usim-k.");
const GENERATED_OPC = Buffer.from("stormbed-opc-key");
const AMF_EPS = 0x8000;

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
    return listed?.imsi ?? String(firstImsi + offset).padStart(group.firstImsi.length, "0");
  }

  indexOf(imsi: string): number | undefined {
    if (!/^\d{6,15}$/.test(imsi)) return undefined;
    for (const { group, firstIndex, firstImsi } of this.ranges) {
      if (group.subscribers !== undefined || group.firstImsi.length !== imsi.length) continue;
      const offset = Number(imsi) - firstImsi;
      if (offset >= 0 && offset < group.count) return firstIndex + offset;
    }
    return this.listed.get(imsi);
  }

  recordOf(index: number): SubscriberRecord {
    const { group, firstIndex } = this.rangeOf(index);
    const listed = group.subscribers?.[index - firstIndex];
    if (listed !== undefined) return listed;
    const imsi = this.imsiOf(index);
    const k = Buffer.from(GENERATED_K);
    k.writeDoubleBE(Number(imsi), 8);
    return { imsi, k, opc: GENERATED_OPC, amf: AMF_EPS, sqn: 0 };
  }
}
