import { unsafe } from "@noble/ciphers/aes.js";
import { copyInto, xorInto } from "./octets.js";

// Keys are nearly always fresh and messages short, so setting up a cipher object would cost more
// than the blocks do. The modes are therefore put on the library's block function.

const BLOCK_OCTETS = 16;
const ROUND_KEY_WORDS = 44;
const state = new Uint8Array(BLOCK_OCTETS);
const stateView = new DataView(state.buffer);

/** What makes each use of a key different in 128-EIA2 and 128-EEA2 (TS 33.401 annex B). */
export interface Freshness {
  readonly count: number;
  readonly bearer: number;
  /** 0 is uplink, 1 is downlink. */
  readonly direction: number;
}

/** Both algorithms begin with these 8 octets; the rest of the block is zero. */
function startState({ count, bearer, direction }: Freshness): void {
  stateView.setUint32(0, count);
  stateView.setUint32(4, (bearer << 27) | (direction << 26));
  stateView.setUint32(8, 0);
  stateView.setUint32(12, 0);
}

/** AES-128 under a key that can be replaced without keeping new memory. */
export class Aes {
  private readonly roundKeys = new Uint32Array(ROUND_KEY_WORDS);
  private readonly wholeBlockSubkey = new Uint8Array(BLOCK_OCTETS);
  private readonly paddedBlockSubkey = new Uint8Array(BLOCK_OCTETS);
  private hasSubkeys = false;

  setKey(key: Uint8Array): this {
    this.roundKeys.set(unsafe.expandKeyLE(key));
    this.hasSubkeys = false;
    return this;
  }

  /** Encrypts one block in place. */
  encrypt(block: Uint8Array): Uint8Array {
    copyInto(state, block);
    return copyInto(block, this.encryptState());
  }

  /** 128-EIA2 over `bytes[start, end)`: the first 32 bits of a CMAC (RFC 4493). */
  eia2(freshness: Freshness, bytes: Uint8Array, start: number, end: number): number {
    if (!this.hasSubkeys) this.makeSubkeys();
    startState(freshness);
    let filled = 8;
    for (let i = start; i < end; i++, filled++) {
      if (filled === BLOCK_OCTETS) {
        this.encryptState();
        filled = 0;
      }
      state[filled] = (state[filled] ?? 0) ^ (bytes[i] ?? 0);
    }
    if (filled < BLOCK_OCTETS) state[filled] = (state[filled] ?? 0) ^ 0x80;
    xorInto(state, filled < BLOCK_OCTETS ? this.paddedBlockSubkey : this.wholeBlockSubkey);
    this.encryptState();
    return stateView.getUint32(0);
  }

  /** 128-EEA2 (counter mode): ciphers or deciphers `bytes` from `start`, in place. */
  eea2(freshness: Freshness, bytes: Uint8Array, start: number): void {
    for (let i = start; i < bytes.length; i++) {
      const offset = (i - start) % BLOCK_OCTETS;
      if (offset === 0) {
        startState(freshness);
        stateView.setUint32(12, (i - start) / BLOCK_OCTETS);
        this.encryptState();
      }
      bytes[i] = (bytes[i] ?? 0) ^ (state[offset] ?? 0);
    }
  }

  private makeSubkeys(): void {
    startState({ count: 0, bearer: 0, direction: 0 });
    copyInto(this.wholeBlockSubkey, unsafe.dbl(this.encryptState()));
    copyInto(this.paddedBlockSubkey, unsafe.dbl(state));
    this.hasSubkeys = true;
  }

  private encryptState(): Uint8Array {
    const { s0, s1, s2, s3 } = unsafe.encrypt(
      this.roundKeys,
      stateView.getInt32(0, true),
      stateView.getInt32(4, true),
      stateView.getInt32(8, true),
      stateView.getInt32(12, true),
    );
    stateView.setInt32(0, s0, true);
    stateView.setInt32(4, s1, true);
    stateView.setInt32(8, s2, true);
    stateView.setInt32(12, s3, true);
    return state;
  }
}
