import { Aes } from "./aes.js";
import type { AkaFunctions } from "./aka-functions.js";
import { copyOf, rotated, xorInto } from "./octets.js";

const aes = new Aes();
let keyedFor: Milenage | undefined;

/** OPc from the operator's OP. */
export function deriveOpc(k: Uint8Array, op: Uint8Array): Uint8Array {
  keyedFor = undefined;
  return xorInto(aes.setKey(k).encrypt(copyOf(op, 0, 16)), op);
}

/** All instances share one cipher, which is keyed again only when another has used it. */
function aesFor(milenage: Milenage): Aes {
  if (keyedFor !== milenage) aes.setKey(milenage.k);
  keyedFor = milenage;
  return aes;
}

/** TS 35.206 4.1, with the standard rotations and constants. */
export class Milenage implements AkaFunctions {
  private readonly temp: Uint8Array;
  private readonly out2: Uint8Array;

  constructor(
    readonly k: Uint8Array,
    private readonly opc: Uint8Array,
    rand: Uint8Array,
  ) {
    this.temp = aesFor(this).encrypt(xorInto(copyOf(rand, 0, 16), opc));
    this.out2 = this.out(0, 1);
  }

  f1(sqnAndAmf: Uint8Array): Uint8Array {
    return copyOf(this.out1(sqnAndAmf), 0, 8);
  }

  f1Star(sqnAndAmf: Uint8Array): Uint8Array {
    return copyOf(this.out1(sqnAndAmf), 8, 8);
  }

  f2(): Uint8Array {
    return copyOf(this.out2, 8, 8);
  }

  f3(): Uint8Array {
    return this.out(4, 2);
  }

  f4(): Uint8Array {
    return this.out(8, 4);
  }

  f5(): Uint8Array {
    return copyOf(this.out2, 0, 6);
  }

  f5Star(): Uint8Array {
    return copyOf(this.out(12, 8), 0, 6);
  }

  private out1(sqnAndAmf: Uint8Array): Uint8Array {
    const twice = new Uint8Array(16);
    twice.set(sqnAndAmf);
    twice.set(sqnAndAmf, 8);
    return this.finish(xorInto(rotated(xorInto(twice, this.opc), 8), this.temp));
  }

  private out(rotationOctets: number, constant: number): Uint8Array {
    const block = rotated(xorInto(copyOf(this.temp, 0, 16), this.opc), rotationOctets);
    block[15] = (block[15] ?? 0) ^ constant;
    return this.finish(block);
  }

  private finish(block: Uint8Array): Uint8Array {
    return xorInto(aesFor(this).encrypt(block), this.opc);
  }
}
