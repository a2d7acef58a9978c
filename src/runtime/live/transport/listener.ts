import { createHmac, randomBytes } from "node:crypto";
import { DatagramType } from "./datagram.js";
import { encodeGreeting, type Greeting } from "./handshake.js";
import type { Link, LinkContext } from "./link.js";
import { type Remote, remoteKey } from "../udp.js";

/** An older life's hello is answered like a new one, to no effect. */
const BOOTS_REMEMBERED_MAX = 16;

/**
 * The end of a link that waits to be dialled. A hello leaves its session alone. Only a confirm
 * replaces it, and that must return a cookie which is good for one use, from one address.
 */
export class Listener {
  private secret = randomBytes(16);
  private readonly lastAttemptByBoot = new Map<number, number>();

  constructor(
    private readonly link: Link,
    private readonly context: LinkContext,
  ) {}

  /** False for a replay, and for what no dialer sends. */
  receive(greeting: Greeting, from: Remote): boolean {
    if (greeting.type === DatagramType.hello) return this.welcome(greeting, from);
    return greeting.type === DatagramType.confirm && this.accept(greeting, from);
  }

  private welcome(hello: Greeting, from: Remote): boolean {
    const attempts = this.lastAttemptByBoot;
    if (hello.attempt <= (attempts.get(hello.boot) ?? 0)) return false;
    attempts.set(hello.boot, hello.attempt);
    const [oldest] = attempts.keys();
    if (attempts.size > BOOTS_REMEMBERED_MAX && oldest !== undefined) attempts.delete(oldest);

    const held = this.link.session?.terms;
    const isHeldThere = held !== undefined && remoteKey(held.remote) === remoteKey(from);
    const welcome = {
      ...hello,
      type: DatagramType.welcome,
      listenerTag: this.cookie(hello, from),
      heldTag: isHeldThere ? held.remoteTag : 0,
    };
    this.link.transmit(encodeGreeting(welcome, this.context.networkId), from);
    return true;
  }

  private accept(confirm: Greeting, from: Remote): boolean {
    if (confirm.listenerTag !== this.cookie(confirm, from)) return false;
    this.secret = randomBytes(16);
    const terms = { remote: from, localTag: confirm.listenerTag, remoteTag: confirm.dialerTag };
    this.link.openSession(terms).sendHeartbeat();
    return true;
  }

  private cookie({ dialerTag }: Greeting, from: Remote): number {
    const hmac = createHmac("sha256", this.secret).update(`${dialerTag} ${remoteKey(from)}`);
    return hmac.digest().readUInt32BE();
  }
}
