/** A user's mistake. The message names the place and the fix; it is shown with no stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
}
