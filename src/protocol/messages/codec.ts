/** One of a link's messages. `Bodies` gives the body of each kind. */
export type Message<Bodies> = {
  [Kind in keyof Bodies]: { readonly kind: Kind; readonly body: Bodies[Kind] };
}[keyof Bodies];

/** Bytes that must not be acted on. */
export interface Unreadable {
  readonly kind: "unreadable";
  readonly body: {
    /** `unsupported`: well formed, but a procedure or a vital element that stormbed lacks. */
    readonly reason: "malformed" | "unsupported";
    /** What it was, for a log: "HandoverRequired (procedure 0)". */
    readonly name?: string;
  };
}

export type Decoded<Bodies> = (Message<Bodies> | Unreadable) & {
  /** What the standard has the receiver send back about a part that it did not understand. */
  readonly answer?: Message<Bodies>;
};

export function isUnreadable(decoded: { readonly kind: unknown }): decoded is Unreadable {
  return decoded.kind === "unreadable";
}

/** How the messages of one link become bytes. */
export interface Codec<Bodies> {
  /** Throws an `EncodingError` for a message or value that the wire cannot carry. */
  encode<Kind extends keyof Bodies>(kind: Kind, body: Bodies[Kind]): Uint8Array;
  /** Never throws. Byte fields may be views of `bytes`. */
  decode(bytes: Uint8Array): Decoded<Bodies>;
}

export class EncodingError extends RangeError {
  override readonly name = "EncodingError";
}
