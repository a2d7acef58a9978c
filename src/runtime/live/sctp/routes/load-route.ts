import type { RouteName, SctpOptions } from "../connection.js";
import { SctpFailure } from "../failure.js";
import { kernelRoute } from "./kernel.js";
import { Libc } from "./libc.js";
import { rawRoute } from "./raw.js";
import type { Route } from "./route.js";
import { udpRoute } from "./udp.js";

async function loadLibc(route: RouteName, options: SctpOptions): Promise<Libc> {
  try {
    return await Libc.load();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new SctpFailure("no-native-module", route, options, code ?? message);
  }
}

/** Nothing native is loaded before its route is asked for. */
export async function loadRoute(name: RouteName, options: SctpOptions): Promise<Route> {
  switch (name) {
    case "kernel":
      return kernelRoute(await loadLibc(name, options));
    case "raw":
      return rawRoute(await loadLibc(name, options));
    case "udp":
      return udpRoute;
  }
}
