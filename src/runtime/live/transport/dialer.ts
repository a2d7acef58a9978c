import { randomInt } from "node:crypto";
import { DatagramType } from "./datagram.js";
import { encodeGreeting, type Greeting } from "./handshake.js";
import type { Link, LinkContext } from "./link.js";
import { DEAD_TICKS, REDIAL_TICKS_MAX, REDIAL_TICKS_MIN, SUSPECT_TICKS } from "./liveness.js";
import { type Remote, remoteKey } from "../udp.js";
import type { Address } from "../../../scenario/address.js";

function drawTag(): number {
  return randomInt(1, 2 ** 32);
}

/** The end of a link that says hello: while there is no session, and while its peer is quiet. */
export class Dialer {
  private readonly boot = drawTag();
  private target: Address | undefined;
  private lastResolved: Remote | undefined;
  private attempt = 0;
  private welcomedAttempt = 0;
  private waitTicks = REDIAL_TICKS_MIN;
  private timer: NodeJS.Timeout | undefined;
  private resolving: Address | undefined;
  private unansweredTicks = 0;
  private lookupFails = false;

  constructor(
    private readonly link: Link,
    private readonly linkId: number,
    private readonly context: LinkContext,
  ) {}

  dial(target: Address): void {
    if (target.host === this.target?.host && target.port === this.target.port) return;
    this.target = { ...target };
    this.lastResolved = undefined;
    this.dialNow();
  }

  dialNow(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.waitTicks = REDIAL_TICKS_MIN;
    if (this.target !== undefined && this.resolving !== this.target)
      void this.sayHello(this.target);
  }

  tick(): void {
    if (this.isContent()) this.waitTicks = REDIAL_TICKS_MIN;
    else if (this.timer === undefined && this.resolving === undefined) this.redial();

    const isWaiting = this.link.session?.proven !== true && !this.link.cut;
    this.unansweredTicks = isWaiting && this.lastResolved ? this.unansweredTicks + 1 : 0;
    if (this.unansweredTicks === DEAD_TICKS && this.lastResolved) {
      this.context.log.warn("no answer; is the peer running there, with the same scenario?", {
        peer: this.link.peer,
        address: remoteKey(this.lastResolved),
      });
    }
  }

  /** False for a replay, and for what no listener sends. */
  receive(welcome: Greeting, from: Remote): boolean {
    if (welcome.type !== DatagramType.welcome || welcome.boot !== this.boot) return false;
    if (welcome.attempt <= this.welcomedAttempt || welcome.attempt > this.attempt) return false;
    this.welcomedAttempt = welcome.attempt;
    // The answer to a later hello is on its way.
    if (welcome.attempt < this.attempt) return true;

    const { session } = this.link;
    if (session?.proven === true && session.terms.localTag === welcome.heldTag) return true;
    const terms = { remote: from, localTag: welcome.dialerTag, remoteTag: welcome.listenerTag };
    this.link.openSession(terms);
    this.greet({ ...welcome, type: DatagramType.confirm, heldTag: 0 }, from);
    return true;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = this.target = this.resolving = undefined;
  }

  private isContent(): boolean {
    const { session } = this.link;
    return session?.proven === true && session.silentTicks < SUSPECT_TICKS;
  }

  private redial(): void {
    this.timer = undefined;
    if (this.target !== undefined && !this.isContent()) void this.sayHello(this.target);
  }

  private async sayHello(target: Address): Promise<void> {
    this.resolving = target;
    const resolved = await this.resolve(target);
    if (this.resolving !== target) return;
    this.resolving = undefined;
    // While the name service is away, the last address is the best guess.
    this.lastResolved = resolved ?? this.lastResolved;
    if (this.lastResolved !== undefined) this.greet(this.nextHello(), this.lastResolved);

    const waitMs = this.waitTicks * this.context.tickMs * (1 - Math.random() / 2);
    this.waitTicks = Math.min(2 * this.waitTicks, REDIAL_TICKS_MAX);
    this.timer = setTimeout(() => this.redial(), waitMs);
  }

  private async resolve(target: Address): Promise<Remote | undefined> {
    try {
      const remote = await this.context.socket.resolve(target);
      this.lookupFails = false;
      return remote;
    } catch (error) {
      if (!this.lookupFails && this.resolving === target) {
        const fields = { peer: this.link.peer, host: target.host, error: (error as Error).message };
        this.context.log.warn("cannot resolve the peer's name; still trying", fields);
      }
      this.lookupFails = true;
      return undefined;
    }
  }

  private nextHello(): Greeting {
    return {
      type: DatagramType.hello,
      linkId: this.linkId,
      boot: this.boot,
      attempt: ++this.attempt,
      dialerTag: drawTag(),
      listenerTag: 0,
      heldTag: 0,
    };
  }

  private greet(greeting: Greeting, to: Remote): void {
    this.link.transmit(encodeGreeting(greeting, this.context.networkId), to);
  }
}
