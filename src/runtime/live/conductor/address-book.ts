import { InputError } from "../../../kernel/input-error.js";
import type { VariantPlan } from "../../../scenario/plan.js";
import { HTTP_PORT } from "../control/address.js";
import { formatAddress, parseAddress, type Address } from "../../../scenario/address.js";

/** For each variant, the HTTP address of each node. */
export type AddressBook = ReadonlyMap<string, ReadonlyMap<string, Address>>;

const FORMS = "give HOST:PORT, as in mme-1=10.0.0.7:9464 or '{variant}-{node}:9464'";

/** Reads the values of `--address`: `VARIANT/NODE=ADDRESS`, `NODE=ADDRESS` or a template. */
export function readAddresses(
  specs: readonly string[],
  variants: readonly VariantPlan[],
  chosen: readonly VariantPlan[] = variants,
): AddressBook {
  const known = new Set(
    variants.flatMap(({ variant, nodes }) =>
      nodes.flatMap((n) => [n.name, `${variant}/${n.name}`]),
    ),
  );
  const given = new Map<string, string>();
  for (const spec of specs) {
    const split = spec.lastIndexOf("=");
    const key = spec.slice(0, Math.max(0, split));
    if (split >= 0 && !known.has(key)) {
      throw new InputError(`--address ${spec}: no node is called "${key}"; see stormbed check`);
    }
    if (given.has(key)) throw new InputError(`--address gives ${key || "a template"} twice`);
    given.set(key, spec.slice(split + 1));
  }

  const taken = new Map<string, string>();
  function addressOf(variant: string, node: string): Address {
    const who = `${variant}/${node}`;
    const template = given.get(who) ?? given.get(node) ?? given.get("");
    if (template === undefined) {
      throw new InputError(`${who} has no address; add --address ${who}=HOST:PORT`);
    }
    const text = template.replace(/\{(variant|node)\}/g, (_, key) =>
      key === "node" ? node : variant,
    );
    const address = parseAddress(text, HTTP_PORT);
    if (address === undefined) throw new InputError(`--address: "${text}" for ${who}: ${FORMS}`);
    const rival = taken.get(formatAddress(address));
    if (rival !== undefined) {
      throw new InputError(
        `--address puts both ${rival} and ${who} at ${text}; give each its own, or choose one ` +
          "variant with --variant",
      );
    }
    taken.set(formatAddress(address), who);
    return address;
  }

  return new Map(
    chosen.map(({ variant, nodes }) => [
      variant,
      new Map(nodes.map(({ name }) => [name, addressOf(variant, name)])),
    ]),
  );
}
