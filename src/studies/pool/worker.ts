import { InputError } from "../../kernel/input-error.js";
import { SchemeError } from "../../nodes/hooks/scheme-error.js";
import { RunError } from "../../runtime/runtime.js";
import type { LiveContext, Work } from "./pool.js";

export interface WorkOrder {
  readonly moduleUrl: string;
  readonly input: unknown;
  /** One number on shared memory, so that a busy worker can show how far it is. */
  readonly share: Float32Array;
}

/** An error loses its class between threads, so those that are meant for the user travel as data. */
export type Reply =
  { readonly output: unknown } | { readonly failure: "input" | "run"; readonly message: string };

export async function fulfil(
  work: Work<never, unknown>,
  { input, share }: WorkOrder,
  live?: LiveContext,
): Promise<Reply> {
  try {
    return { output: await work.perform(input as never, (done) => (share[0] = done), live) };
  } catch (error) {
    if (error instanceof InputError) return { failure: "input", message: error.message };
    if (error instanceof RunError || error instanceof SchemeError) {
      return { failure: "run", message: error.message };
    }
    throw error;
  }
}

export default async function serve(order: WorkOrder): Promise<Reply> {
  const { work } = (await import(order.moduleUrl)) as { work: Work<never, unknown> };
  return fulfil(work, order);
}
