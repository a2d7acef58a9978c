let copies = 0;

/**
 * A copy of `make`, which must use nothing but its arguments. V8 keeps what it learns about a call
 * or a property with the code, so closures of one function that serve all the tables' fields run
 * on its slowest paths. A copy for each field saves a fifth of the codecs' time.
 */
export function specialised<Make extends (...args: never[]) => unknown>(make: Make): Make {
  // The number keeps V8 from finding the same text in its cache.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text is our own function's
  const copy = new Function(`return ${make.toString()}; // ${++copies}`) as () => Make;
  return copy();
}
