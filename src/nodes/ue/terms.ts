import type { PlmnId } from "../../protocol/messages/common.js";

/** What the network has granted a device, apart from its S-TMSI, keys and bearers. */
export interface Terms {
  /** Of its GUTI. */
  readonly plmn: PlmnId;
  readonly mmeGroup: number;
  /** The areas in which it needs no update. */
  readonly tacs: readonly number[];
  readonly t3412Ms: number;
  readonly takesExtendedServiceRequest: boolean;
}

/** Terms beyond these are not shared, and their devices are not packed. */
const SHARED_MAX = 65_536;

function areEqual(one: Terms, other: Terms): boolean {
  return (
    one.plmn === other.plmn &&
    one.mmeGroup === other.mmeGroup &&
    one.t3412Ms === other.t3412Ms &&
    one.takesExtendedServiceRequest === other.takesExtendedServiceRequest &&
    one.tacs.length === other.tacs.length &&
    one.tacs.every((tac, at) => tac === other.tacs[at])
  );
}

/** Most devices get the same terms, so they share one object, and a packed one keeps its number. */
export class TermsTable {
  private readonly shared: Terms[] = [];
  private readonly numbers = new Map<Terms, number>();
  private readonly byText = new Map<string, Terms>();
  private readonly latestByTac = new Map<number | undefined, Terms>();

  share(terms: Terms): Terms {
    const latest = this.latestByTac.get(terms.tacs[0]);
    if (latest !== undefined && areEqual(latest, terms)) return latest;
    const { plmn, mmeGroup, t3412Ms, takesExtendedServiceRequest, tacs } = terms;
    const text = [plmn, mmeGroup, t3412Ms, takesExtendedServiceRequest, ...tacs].join();
    const known = this.byText.get(text);
    if (known === undefined) {
      if (this.shared.length >= SHARED_MAX) return terms;
      this.byText.set(text, terms);
      this.numbers.set(terms, this.shared.push(terms) - 1);
    }
    this.latestByTac.set(tacs[0], known ?? terms);
    return known ?? terms;
  }

  numberOf(terms: Terms): number | undefined {
    return this.numbers.get(terms);
  }

  numbered(number: number): Terms | undefined {
    return this.shared[number];
  }
}
