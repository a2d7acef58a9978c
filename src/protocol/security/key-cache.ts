import { Aes } from "./aes.js";
import type { PackedKeys } from "./keys.js";

const SLOTS = 2 ** 10;
const HASHED_CHARACTERS = 7;

/**
 * Expanded keys of the procedures under way, which each use theirs several times. A context has
 * one slot and takes it from whoever was there, so a result is good only until the next call.
 */
export class KeyCache {
  private readonly slots = new Array<{ keys: PackedKeys; aes: Aes } | undefined>(SLOTS);

  constructor(private readonly keyOf: (keys: PackedKeys) => Uint8Array) {}

  aesFor(keys: PackedKeys): Aes {
    let hash = 0;
    for (let i = keys.length - HASHED_CHARACTERS; i < keys.length; i++) {
      hash = (hash * 31 + keys.charCodeAt(i)) & (SLOTS - 1);
    }
    const slot = (this.slots[hash] ??= { keys: "", aes: new Aes() });
    if (slot.keys !== keys) {
      slot.aes.setKey(this.keyOf(keys));
      slot.keys = keys;
    }
    return slot.aes;
  }
}
