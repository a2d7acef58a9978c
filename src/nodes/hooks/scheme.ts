import type { z } from "zod";
import type { Measurements } from "../../kernel/measurements.js";
import type { AccessCause } from "../../protocol/access.js";
import type { NetworkSettings, Priority, Procedure } from "../settings.js";
import type { EnbApi, EnbHooks } from "./enb.js";
import type { MmeApi, MmeHooks } from "./mme.js";
import type { PartApi, PartHooks } from "./part.js";
import type { SwarmApi, SwarmHooks } from "./swarm.js";

/** Something that only one scheme at a time can decide. */
export type Control =
  | "overload-start"
  | "access-barring"
  | "extended-barring"
  | "fine-barring"
  | "backoff"
  | "paging"
  | "placement";

/** A kind of request that a scenario's devices make. A `trigger` stands for the paging response. */
export interface RequestKind {
  readonly priority: Priority;
  readonly procedure: Procedure;
  /** That of the RRC connection which it opens. */
  readonly cause: AccessCause;
}

/**
 * An overload control. Each part is called once in every node of its kind when the run starts,
 * and returns its hooks. Parts share nothing: in a live run they are in different processes.
 */
export interface Scheme<Options = unknown> {
  readonly name: string;
  /** One line, for `stormbed list`. */
  readonly summary?: string;
  /** Must accept `{}`. Without it the parts get the scenario's options unchecked. */
  readonly options?: z.ZodType<Options>;
  /** Two schemes that share one are refused when the scenario loads. */
  controls?(options: Options): readonly Control[];
  /** Why the scheme cannot work in this network, and the fix; nothing if it can. */
  refuse?(options: Options, network: NetworkSettings): string | undefined;
  /**
   * What it adds to NAS or S1AP messages, in a few words: "a window in the reject". The 3GPP wire
   * has no room for that, so a scenario on it is refused when it loads.
   */
  readonly ownFields?: string;
  /**
   * Whether it could ever delay or refuse such a request. If it can hold back none of a scenario's,
   * `check` and `run` warn.
   */
  canHoldBack?(request: RequestKind, options: Options, optionsOf: PartApi["optionsOf"]): boolean;
  /** Figures for the result, where they appear under `schemes.<name>`. */
  readonly figures?: Readonly<Record<string, (measured: Measurements) => number | null>>;

  mme?(mme: MmeApi, options: Options): MmeHooks | undefined;
  enb?(enb: EnbApi, options: Options): EnbHooks | undefined;
  swarm?(swarm: SwarmApi, options: Options): SwarmHooks | undefined;
  /** Runs only where the scenario has triggers. */
  appServer?(server: PartApi, options: Options): PartHooks | undefined;
  /** Having this part adds the control node, linked to every MME. */
  control?(node: PartApi, options: Options): PartHooks | undefined;
}

/** A scheme with the options that a scenario gave it, already checked. */
export interface ConfiguredScheme {
  readonly scheme: Scheme;
  readonly options: unknown;
}

/** As `MmeRequest.exempt`: an emergency, access class 11 to 15, a paging response or a detach. */
export function isExempt({ priority, procedure }: RequestKind): boolean {
  return ["emergency", "high"].includes(priority) || ["trigger", "detach"].includes(procedure);
}
