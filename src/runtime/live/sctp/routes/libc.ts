// The only file that loads `koffi`. That package is optional, so what is used of it is typed here.
import { constants } from "node:os";
import { getSystemErrorName } from "node:util";

export interface Interest {
  readonly readable: boolean;
  readonly writable: boolean;
}

/** The status is negative if the socket has an error. */
type OnPoll = (status: number) => void;

export interface PollHandle {
  start(interest: Interest, onReady: OnPoll): void;
  stop(): void;
  close(): void;
}

type Argument = number | string | Uint8Array | null;
type Call = (...args: Argument[]) => number;

interface Koffi {
  load(library: string): { func(prototype: string): Call };
  errno(): number;
  address(memory: Buffer): bigint;
  readonly node: { poll(fd: number, interest: Interest, onReady: OnPoll): PollHandle };
}

const PROTOTYPES = {
  socket: "int socket(int, int, int)",
  bind: "int bind(int, void *, uint32_t)",
  connect: "int connect(int, void *, uint32_t)",
  listen: "int listen(int, int)",
  accept4: "int accept4(int, void *, void *, int)",
  shutdown: "int shutdown(int, int)",
  close: "int close(int)",
  getsockname: "int getsockname(int, void *, void *)",
  getsockopt: "int getsockopt(int, int, int, void *, void *)",
  setsockopt: "int setsockopt(int, int, int, void *, uint32_t)",
  sendto: "long sendto(int, void *, size_t, int, void *, uint32_t)",
  recvfrom: "long recvfrom(int, void *, size_t, int, void *, void *)",
  sendmsg: "long sendmsg(int, void *, int)",
  recvmsg: "long recvmsg(int, void *, int)",
  inet_pton: "int inet_pton(int, const char *, void *)",
  inet_ntop: "uintptr_t inet_ntop(int, void *, void *, uint32_t)",
} as const;
type FunctionName = keyof typeof PROTOTYPES;

/** Constants and structures here are those of Linux on these little-endian 64-bit processors. */
const ARCHITECTURES = ["x64", "arm64"];
const PACKAGE = "koffi" as string;

export class Libc {
  private static loading: Promise<Libc> | undefined;
  /** Each returns -1 for an error, which `errorCode` then names. */
  readonly calls: Readonly<Record<FunctionName, Call>>;

  private constructor(private readonly koffi: Koffi) {
    const library = koffi.load("libc.so.6");
    this.calls = Object.fromEntries(
      Object.entries(PROTOTYPES).map(([name, prototype]) => [name, library.func(prototype)]),
    ) as Record<FunctionName, Call>;
  }

  static async load(): Promise<Libc> {
    if (process.platform !== "linux" || !ARCHITECTURES.includes(process.arch)) {
      throw new Error(`this is ${process.platform} on ${process.arch}`);
    }
    return (Libc.loading ??= import(PACKAGE).then(
      (module: { default: Koffi }) => new Libc(module.default),
    ));
  }

  /** Such as "EAGAIN". */
  get errorCode(): string {
    return errorName(this.koffi.errno());
  }

  /** Throws as Node's own calls do. */
  call(name: FunctionName, ...args: Argument[]): number {
    const result = this.calls[name](...args);
    if (result < 0) throw systemError(name, this.errorCode);
    return result;
  }

  /** For a pointer inside a structure. The caller keeps the memory alive. */
  addressOf(memory: Buffer): bigint {
    return this.koffi.address(memory);
  }

  poll(fd: number, interest: Interest, onReady: OnPoll): PollHandle {
    return this.koffi.node.poll(fd, interest, onReady);
  }
}

export function errorName(errno: number): string {
  // The one that is expected here and that libuv has no name for.
  return errno === constants.errno.EINPROGRESS ? "EINPROGRESS" : getSystemErrorName(-errno);
}

export function systemError(syscall: string, code: string): NodeJS.ErrnoException {
  return Object.assign(new Error(`${syscall} ${code}`), { code, syscall });
}

/** Zeroed, and outside the garbage collector's heap, where it would move. */
export function fixedMemory(bytes: number): Buffer {
  return Buffer.from(new ArrayBuffer(bytes));
}
