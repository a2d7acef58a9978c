import type { AkaFunctions } from "./aka-functions.js";
import { copyOf, rotated, xorInto } from "./octets.js";

/** What test USIMs run (TS 34.108 8.1.2), with a RES of 8 octets. It protects nothing. */
export class XorAlgorithm implements AkaFunctions {
  private readonly xdout: Uint8Array;

  constructor(k: Uint8Array, rand: Uint8Array) {
    this.xdout = xorInto(copyOf(k, 0, 16), rand);
  }

  f1(sqnAndAmf: Uint8Array): Uint8Array {
    return xorInto(copyOf(this.xdout, 0, 8), sqnAndAmf);
  }

  f1Star(sqnAndAmf: Uint8Array): Uint8Array {
    return this.f1(sqnAndAmf);
  }

  f2(): Uint8Array {
    return copyOf(this.xdout, 0, 8);
  }

  f3(): Uint8Array {
    return rotated(this.xdout, 1);
  }

  f4(): Uint8Array {
    return rotated(this.xdout, 2);
  }

  f5(): Uint8Array {
    return copyOf(this.xdout, 3, 6);
  }

  f5Star(): Uint8Array {
    return this.f5();
  }
}
