import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/kernel/random.js";
import { crc32c } from "../../../../src/runtime/crc32c.js";
import {
  Bundler,
  ChunkType,
  encodeChunk,
  encodePacket,
} from "../../../../src/runtime/live/sctp/protocol/packet.js";
import { numbered, range } from "../transport/support/probe.js";
import { fuzzSctp } from "./support/fuzz.js";
import { type End, parse, Path, seededDraw } from "./support/path.js";

/** Fills a packet. */
const FULL_BYTES = 1_372;

function sendNumbers(end: End, count: number, bytes?: number, first = 0): void {
  for (const number of range(count, first)) end.association.send(numbered(number, bytes), 1);
}

/** How many packets with DATA left at each time at which any did. */
function flights(end: End, fromMs = 0): number[] {
  const counts = new Map<number, number>();
  for (const { atMs } of end.packetsWith(ChunkType.data)) {
    if (atMs >= fromMs) counts.set(atMs, (counts.get(atMs) ?? 0) + 1);
  }
  return [...counts.values()];
}

function inject(path: Path, chunk: Buffer, tag = path.enb.association.terms.peerTag): boolean {
  return path.mme.association.receive(parse(encodePacket(path.enb.association.terms, tag, chunk)));
}

describe("delivery", () => {
  it.each([0, 0.02, 0.1].flatMap((loss) => ["a", "b"].map((seed) => [loss, seed] as const)))(
    "echoes every message once and in order at %f loss, duplicates and disorder (seed %s)",
    (loss, seed) => {
      const random = new Random(seed);
      // Every tag and TSN is just short of the wrap.
      const path = new Path(() => 2 ** 32 - 1 - random.below(300));
      const { enb, mme } = path;
      const delayMs = (): number => (random.chance(loss) ? 2 + random.below(30) : 1);
      path.route = () => range(random.chance(loss) ? 0 : random.chance(loss) ? 2 : 1).map(delayMs);
      mme.react = (message, stream) => void mme.association.send(message, stream);
      const sizes = [4, 60, 61, 62, 63, 300, FULL_BYTES, FULL_BYTES + 1, 2 * FULL_BYTES];
      const messages = range(600).map((number) => ({
        bytes: numbered(number, number % 200 === 7 ? 65_536 : random.pick(sizes)),
        stream: random.below(30),
      }));
      for (const { bytes, stream } of messages) {
        expect(enb.association.send(bytes, stream)).toBe("queued");
        path.pass(random.below(2));
      }
      path.pass(300_000, () => enb.received.length >= messages.length);
      path.pass(100);
      expect(enb.numbers).toEqual(range(messages.length));
      const isIntact = ({ bytes, stream }: (typeof messages)[0], index: number): boolean =>
        bytes.equals(messages[index]!.bytes) && stream === messages[index]!.stream;
      expect(enb.received.every(isIntact)).toBe(true);
      expect(Math.max(...enb.sent.map(({ bytes }) => bytes.length))).toBe(1_400);
    },
  );

  it("bundles a turn's messages, each in a chunk with its stream, number and protocol", () => {
    const path = new Path();
    for (const stream of [0, 29, 29]) path.enb.association.send(numbered(1), stream);
    path.pass(1);
    const fields = (chunk: Buffer): number[] => [
      chunk.readUInt16BE(8),
      chunk.readUInt16BE(10),
      chunk.readUInt32BE(12),
    ];
    expect(path.enb.sent.map(({ packet }) => packet.chunks.map(fields).join(" "))).toEqual([
      "0,0,18 29,0,18 29,1,18",
    ]);
  });

  it("acknowledges a lone packet in the same turn, together with the answer", () => {
    const path = new Path();
    path.mme.react = (message) => void path.mme.association.send(message, 0);
    sendNumbers(path.enb, 1);
    path.pass(10);
    const types = (end: End): unknown =>
      end.sent.map(({ atMs, packet }) => [atMs, ...packet.chunks.map((chunk) => chunk[0])]);
    expect(types(path.mme)).toEqual([[1, ChunkType.sack, ChunkType.data]]);
    expect(types(path.enb)).toEqual([
      [0, ChunkType.data],
      [2, ChunkType.sack],
    ]);
  });

  it("throws for a stream or a length that cannot be sent", () => {
    const { association } = new Path().enb;
    expect(() => association.send(numbered(0), 30)).toThrow("streams 0 to 29");
    expect(() => association.send(new Uint8Array(), 0)).toThrow("1 to 65536 bytes");
    expect(() => association.send(new Uint8Array(65_537), 0)).toThrow("1 to 65536 bytes");
  });

  it.each([
    ["takes a stream that it never offered", [3], []],
    ["aborts at a last fragment with no first", [1], ["protocol-error"]],
    ["aborts at a message of over 64 kB", [2, ...range(70).map(() => 0)], ["protocol-error"]],
  ])("%s", (_name, flagsOfChunks, endings) => {
    const { enb, mme } = new Path();
    const { terms } = enb.association;
    const bundler = new Bundler(terms, terms.peerTag, 0, (bytes) =>
      mme.association.receive(parse(bytes)),
    );
    flagsOfChunks.forEach((flags, index) => {
      const payload = numbered(0, 1_000);
      bundler.addData({
        tsn: terms.localTsn + index,
        flags,
        stream: 999,
        streamSequence: 0,
        payload,
      });
    });
    bundler.flush();
    expect(mme.endings).toEqual(endings);
    expect(mme.received.map(({ stream }) => stream)).toEqual(endings.length > 0 ? [] : [999]);
  });
});

describe("congestion control", () => {
  it("starts with four packets, and adds one for each SACK", () => {
    const path = new Path();
    path.route = () => [10];
    sendNumbers(path.enb, 100, FULL_BYTES);
    path.pass(1_000);
    expect(flights(path.enb).slice(0, 4)).toEqual([4, 6, 9, 14]);
    expect(path.enb.packetsWith(ChunkType.data)).toHaveLength(100);
  });

  it("resends a lost packet at the third report, halves its window, then adds one a round", () => {
    const path = new Path();
    path.route = (_bytes, to) => (to === path.mme && path.enb.sent.length === 100 ? [] : [10]);
    sendNumbers(path.enb, 1_000, FULL_BYTES);
    path.pass(390);
    // The 100th is the 14th of the flight of 48. Six SACKs before it and three after make that 57.
    expect(flights(path.enb).slice(5, 12)).toEqual([32, 48, 29, 30, 31, 32, 33]);
    // All this is before the least RTO.
    expect(path.mme.received.length).toBeGreaterThan(400);
    path.pass(2_000);
    expect(path.enb.packetsWith(ChunkType.data)).toHaveLength(1_001);
  });

  it("takes a packet that two others overtook for late, not lost", () => {
    const path = new Path();
    path.route = (_bytes, to) => (to === path.mme && path.enb.sent.length === 1 ? [9] : [1]);
    sendNumbers(path.enb, 3, FULL_BYTES);
    path.pass(100);
    expect(path.enb.packetsWith(ChunkType.data)).toHaveLength(3);
    expect(path.mme.numbers).toEqual(range(3));
  });

  it("sends one packet at each time-out, backs off, and gives a silent peer up", () => {
    const path = new Path();
    path.route = () => [];
    sendNumbers(path.enb, 50, FULL_BYTES);
    path.pass(30_000, () => path.enb.endings.length > 0);
    const timesMs = path.enb.packetsWith(ChunkType.data).map(({ atMs }) => atMs);
    expect(timesMs).toEqual([0, 0, 0, 0, 500, ...range(7).map((index) => 1_500 + 2_000 * index)]);
    expect(path.enb.endings).toEqual(["peer-silent"]);
    expect(path.enb.association.send(numbered(0), 0)).toBe("down");
  });

  it("starts small again after a pause", () => {
    const path = new Path();
    sendNumbers(path.enb, 500, FULL_BYTES);
    path.pass(5_000);
    sendNumbers(path.enb, 500, FULL_BYTES);
    path.pass(1);
    expect(flights(path.enb, 5_000)).toEqual([5]);
  });
});

describe("a peer that stops reading", () => {
  it("fills its window and then the backlog, stays up, and later gets everything", () => {
    const path = new Path();
    const { enb, mme } = path;
    mme.association.setPaused(true);
    sendNumbers(enb, 2_000, 1_024);
    path.pass(60_000);
    const takenBytes = 2_000 * 1_024 - enb.association.backlogBytes;
    expect(takenBytes).toBe(2 ** 20);
    expect(flights(enb, 10_000).every((packets) => packets === 1)).toBe(true);
    const results = range(8_000, 2_000).map((number) =>
      enb.association.send(numbered(number, 1_024), 0),
    );
    const accepted = 2_000 + results.indexOf("backlog-full");
    expect([accepted, enb.association.backlogBytes]).toEqual([9 * 1_024, 8 * 2 ** 20]);
    expect([enb.endings, mme.received]).toEqual([[], []]);

    mme.association.setPaused(false);
    path.pass(300);
    expect(mme.numbers).toEqual(range(accepted));
    expect(enb.association.backlogBytes).toBe(0);
  });

  it("bounds a backlog of tiny messages by their number", () => {
    const { association } = new Path().enb;
    const message = Uint8Array.of(1);
    while (association.send(message, 0) === "queued");
    expect(association.backlogBytes).toBe(262_144);
  });
});

describe("life and end", () => {
  it("keeps an idle association by heartbeats, and notices a dead peer within 40 s", () => {
    const path = new Path();
    path.pass(60_000);
    expect(path.mme.packetsWith(ChunkType.heartbeatAck).length).toBeGreaterThan(30);
    expect(path.enb.endings).toEqual([]);
    path.route = () => [];
    path.pass(40_000);
    expect([path.enb.endings, path.mme.endings]).toEqual([["peer-silent"], ["peer-silent"]]);
  });

  it.each([undefined, ChunkType.data, ChunkType.shutdown, ChunkType.shutdownAck])(
    "shuts down after both backlogs, when the first chunk of type %s is lost",
    (type) => {
      const path = new Path();
      let losses = 0;
      path.route = (bytes) => (bytes[12] === type && losses++ === 0 ? [] : [1]);
      sendNumbers(path.enb, 200, 500);
      sendNumbers(path.mme, 900, 1_000);
      path.enb.association.shutDown();
      expect(path.enb.association.send(numbered(0), 0)).toBe("down");
      path.pass(2_000);
      expect([path.mme.numbers, path.enb.numbers]).toEqual([range(200), range(900)]);
      expect([path.enb.endings, path.mme.endings]).toEqual([["closed"], ["peer-shut-down"]]);
    },
  );

  it("shuts down from both ends at once", () => {
    const path = new Path();
    for (const end of [path.enb, path.mme]) end.association.shutDown();
    path.pass(10);
    expect([path.enb.endings, path.mme.endings]).toEqual([["closed"], ["closed"]]);
  });

  it.each([
    [60, "closed"],
    [3_000, "given-up"],
  ])("waits up to 30 s for a slow peer: a shutdown with %i packets is %s", (packets, ending) => {
    const path = new Path();
    path.route = () => [700];
    sendNumbers(path.enb, packets, FULL_BYTES);
    path.enb.association.shutDown();
    path.pass(6_000);
    expect(path.enb.endings).toEqual([]);
    path.route = () => [packets > 1_000 ? 2_000 : 1];
    path.pass(24_010);
    expect(path.enb.endings).toEqual([ending]);
  });

  it("aborts a shutdown that the peer holds up for 5 s", () => {
    const path = new Path();
    path.mme.association.setPaused(true);
    sendNumbers(path.enb, 2_000, 1_000);
    path.enb.association.shutDown();
    path.pass(5_100);
    expect([path.enb.endings, path.mme.endings]).toEqual([["given-up"], ["peer-aborted"]]);
  });

  it.each([
    [0, "peerTag", ["peer-aborted"]],
    [1, "localTag", ["peer-restarted"]],
    [0, "localTag", []],
    [1, "peerTag", []],
  ] as const)("an ABORT with T bit %i and the sender's %s gives %j", (flags, tag, endings) => {
    const path = new Path(seededDraw("tags"));
    inject(path, encodeChunk(ChunkType.abort, undefined, flags), path.enb.association.terms[tag]);
    expect(path.mme.endings).toEqual(endings);
  });

  it.each([
    [0x3f, false, 0],
    [0x7f, false, 1],
    [0xbf, true, 0],
    [0xff, true, 1],
  ])("treats unknown chunk type %i as its top bits say", (type, goesOn, errors) => {
    const path = new Path();
    expect(inject(path, encodeChunk(type))).toBe(goesOn);
    expect(path.mme.packetsWith(ChunkType.error)).toHaveLength(errors);
  });

  it("survives damaged packets in every state", () => fuzzSctp(4_000, "quick"));
});

it.each([
  [Buffer.from("123456789"), 0xe3069283],
  [Buffer.alloc(32), 0x8a9136aa], // RFC 3720 §B.4, as are the next two
  [Buffer.alloc(32, 0xff), 0x62a8ab43],
  [Buffer.from(range(32)), 0x46dd794e],
])("CRC32c matches published vector %#", (bytes, checksum) => {
  expect(crc32c(bytes)).toBe(checksum);
});
