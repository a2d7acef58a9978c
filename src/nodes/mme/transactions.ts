import type { Timer } from "../../kernel/clock.js";
import { IdTable } from "../common/id-table.js";
import type { MmeCore } from "./core.js";
import type { MmeMessage } from "./routes.js";

const SEQUENCE_SPACE = 2 ** 24;
const OUTSTANDING_MAX = 200_000;
const FIRST_WAIT_MS = 500;

interface Transaction {
  readonly peer: string;
  readonly onAnswer: (answer: MmeMessage | undefined) => void;
  timer?: Timer;
}

/** Requests to other MMEs. Each is repeated under its sequence number, at doubling gaps. */
export class Transactions {
  private readonly table: IdTable<Transaction>;

  constructor(private readonly core: MmeCore) {
    this.table = new IdTable(1, SEQUENCE_SPACE, core.env.random.stream("s10").next());
  }

  /** `onAnswer` is called once: with undefined if no answer came, or too many are outstanding. */
  begin(
    peer: string,
    triesMax: number,
    transmit: (sequence: number) => void,
    onAnswer: Transaction["onAnswer"],
  ): void {
    const sequence = this.table.size < OUTSTANDING_MAX ? this.table.nextFree() : undefined;
    if (sequence === undefined) {
      this.core.messenger.discard("overflow");
      return onAnswer(undefined);
    }
    const transaction: Transaction = { peer, onAnswer };
    this.table.set(sequence, transaction);
    const attempt = (tries: number): void => {
      if (tries === triesMax) return this.end(peer, sequence, undefined);
      transaction.timer = this.core.env.clock.after(FIRST_WAIT_MS * 2 ** tries, attempt, tries + 1);
      transmit(sequence);
    };
    attempt(0);
  }

  end(peer: string, sequence: number, answer: MmeMessage | undefined): void {
    const transaction = this.table.get(sequence);
    if (transaction?.peer !== peer) return;
    transaction.timer?.cancel();
    this.table.delete(sequence);
    transaction.onAnswer(answer);
  }
}
