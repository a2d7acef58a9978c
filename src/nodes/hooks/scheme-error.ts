/** The first stack frame outside Node and the packages: where a scheme's author should look. */
function placeOf(cause: unknown): string {
  const frames = cause instanceof Error ? (cause.stack ?? "").split("\n") : [];
  const frame = frames.find(
    (line) => /^\s+at .*:\d+/.test(line) && !/node:|node_modules/.test(line),
  );
  return /\(?((?:file:\/\/)?[^\s(]+:\d+):\d+\)?$/.exec(frame ?? "")?.[1] ?? "";
}

/** A scheme threw, or broke a rule. It ends the run, and its message is all that the user needs to see. */
export class SchemeError extends Error {
  override readonly name = "SchemeError";

  constructor(scheme: string, node: string, hook: string, cause: unknown) {
    const place = placeOf(cause).replace(/^file:\/\//, "");
    const reason = cause instanceof Error ? cause.message : String(cause);
    super(`scheme ${scheme} threw in ${hook} on ${node}${place && ` at ${place}`}: ${reason}`, {
      cause,
    });
  }
}

/** A `SchemeError` that says exactly this. */
export function schemeErrorSaying(message: string): SchemeError {
  const error = new SchemeError("", "", "", undefined);
  return Object.assign(error, { message, stack: `${error.name}: ${message}` });
}
