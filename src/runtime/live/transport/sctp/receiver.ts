import { type Reassembly, sctp, tsnDistance } from "./library.js";
import { readData, RECEIVED_BYTES_MAX } from "./packet.js";
import { WINDOW_CHUNKS_MAX } from "./sender.js";

/** The package keeps, and scans, a slot for every number up to the highest that it is given. */
const HELD_CHUNKS_MAX = 2 * WINDOW_CHUNKS_MAX;
export const RECEIVE_WINDOW_BYTES = HELD_CHUNKS_MAX * RECEIVED_BYTES_MAX;
/** So that a SACK fits a datagram. */
const GAP_BLOCKS_MAX = 256;

/** Puts DATA chunks back in order with the package's reassembly, and says what has come. */
export class Receiver {
  private readonly reassembly: Reassembly = new sctp.Reassembly({ rwnd: RECEIVE_WINDOW_BYTES });
  private unreported = 0;
  private duplicateSeen = false;
  private ready: Buffer[] = [];

  constructor(initialTsn: number) {
    this.reassembly.init({ initial_tsn: initialTsn });
    // Left alone, the package starts the stream at whichever message comes first: if the first
    // packet is lost, it is acknowledged when resent but never handed over.
    this.reassembly.peer_ssn[0] = 0;
    this.reassembly.on("data", (message) => this.ready.push(message));
  }

  get owesSack(): boolean {
    return this.unreported > 0;
  }

  get sackIsUrgent(): boolean {
    if (this.unreported === 0) return false;
    return this.unreported > 1 || this.duplicateSeen || this.reassembly.have_gaps === true;
  }

  /** The user messages that the chunk completes, or nothing when it is out of bounds. */
  receive(bytes: Buffer): Buffer[] | undefined {
    const chunk = readData(bytes);
    const ahead = tsnDistance(chunk.tsn, this.reassembly.peer_min_tsn.number);
    if (chunk.stream_id !== 0 || chunk.flags.U !== 0 || ahead > HELD_CHUNKS_MAX) return undefined;
    this.unreported += 1;
    if (!this.reassembly.process(chunk)) this.duplicateSeen = true;
    const { ready } = this;
    this.ready = [];
    return ready;
  }

  takeSack(): Buffer {
    this.unreported = 0;
    this.duplicateSeen = false;
    const sack = this.reassembly.sackInfo();
    sack.sack_info?.gap_blocks.splice(GAP_BLOCKS_MAX);
    return new sctp.Chunk("sack", sack).toBuffer();
  }
}
