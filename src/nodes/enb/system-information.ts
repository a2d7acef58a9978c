import type { Timer } from "../../kernel/clock.js";
import { BARRING_FACTORS, BARRING_TIMES_S } from "../../protocol/access.js";
import type { Extension } from "../../protocol/messages/common.js";
import {
  EabCategory,
  type BarringConfig,
  type EabConfig,
  type RadioBodies,
} from "../../protocol/messages/radio.js";
import { isInForce } from "../../protocol/system-information.js";
import { Repeater } from "../common/repeater.js";
import { extensionOf } from "../common/scheme-parts.js";
import type { AccessBarring, Barring, ExtendedBarring, FineBarring } from "../hooks/enb.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";

type Content = RadioBodies["systemInformation"];

/** The most that the message takes with every kind of barring in force. */
const OWN_FIELDS_BYTES = 72;
const ALL_SPECIAL_CLASSES = 0b11111;

function barringConfig(barring: Barring | undefined): BarringConfig | undefined {
  if (barring === undefined) return undefined;
  const { factor, timeS, highPriority = false } = barring;
  if (!BARRING_FACTORS.some((step) => Math.abs(step - factor) < 1e-9)) {
    throw new RangeError(`SIB2 has no factor ${factor}; use one of ${BARRING_FACTORS.join(", ")}`);
  }
  if (!BARRING_TIMES_S.some((step) => step === timeS)) {
    throw new RangeError(`SIB2 has no time ${timeS} s; use one of ${BARRING_TIMES_S.join(", ")}`);
  }
  if (highPriority && factor !== 0) throw new RangeError("highPriority needs a factor of 0");
  const specialClasses = highPriority ? ALL_SPECIAL_CLASSES : 0;
  return { factorPercent: Math.round(factor * 100), timeS, specialClasses };
}

function eabConfig({ classes, category = "a" }: ExtendedBarring): EabConfig {
  let barringBitmap = 0;
  for (const barred of classes) {
    if (!Number.isInteger(barred) || barred < 0 || barred > 9) {
      throw new RangeError(`EAB bars the access classes 0 to 9, not ${barred}`);
    }
    barringBitmap |= 1 << (9 - barred);
  }
  return { barringBitmap, category: EabCategory[category] };
}

/** What the cell broadcasts. It is sent when it changes, and repeated against loss. */
export class SystemInformation {
  private readonly content: Content;
  private readonly extensions = new Map<string, Extension>();
  private readonly repeater: Repeater;
  private onAir = false;
  private eabShare = 0;
  private nextSib2: Partial<Content> = {};
  private modification: Timer | undefined;

  constructor(private readonly core: EnbCore) {
    this.content = { valueTag: 0, tac: core.cell.tac, cellBarred: true };
    this.repeater = new Repeater(core.env.clock, () => this.send());
    core.env.instruments.gauge(cellMetrics.admitted, () => this.lowPriorityShare(), core.labels);
  }

  /** The cell is silent until its first S1 Setup, and barred whenever it has no MME. */
  setServing(serving: boolean): void {
    if (this.content.cellBarred === !serving) return;
    this.onAir = true;
    this.change({ cellBarred: !serving });
  }

  setBarring({ signalling, data, emergency = false }: AccessBarring = {}): void {
    this.nextSib2 = {
      barringForMoSignalling: barringConfig(signalling),
      barringForMoData: barringConfig(data),
      barringForEmergency: emergency,
    };
    const { clock } = this.core.env;
    const periodMs = this.core.network.radio.modificationPeriodMs;
    if (periodMs === 0) return this.change(this.nextSib2);
    if (this.modification?.running) return;
    const boundaryMs = Math.ceil(clock.nowMs / periodMs) * periodMs;
    this.modification = clock.at(boundaryMs, () => this.change(this.nextSib2));
  }

  setExtendedBarring(barring: ExtendedBarring | undefined): void {
    const classes = new Set(barring?.classes).size;
    this.eabShare = classes / 10;
    this.change({ eab: barring && classes > 0 ? eabConfig(barring) : undefined });
  }

  setFineBarring({ low = 1, normal = 1 }: FineBarring = {}): void {
    if (!(low >= 0 && low <= 1 && normal >= 0 && normal <= 1)) {
      throw new RangeError(`fine barring takes chances from 0 to 1, not ${low} and ${normal}`);
    }
    const before = this.content.fineBarring;
    if ((before?.low ?? 1) === low && (before?.normal ?? 1) === normal) return;
    this.change({ fineBarring: low === 1 && normal === 1 ? undefined : { low, normal } });
  }

  setExtension(scheme: string, payload: Uint8Array | undefined): void {
    if (payload === undefined) this.extensions.delete(scheme);
    else this.extensions.set(scheme, extensionOf(scheme, payload));
    const extensions = [...this.extensions.values()];
    this.core.parts.together(extensions, "the system information", OWN_FIELDS_BYTES);
    this.change({ extensions });
  }

  send(): void {
    if (!this.onAir) return;
    this.core.radio.send(this.core.cell.swarm, "systemInformation", this.content);
  }

  private change(changes: Partial<Content>): void {
    const content = Object.assign(this.content, changes, { valueTag: this.content.valueTag + 1 });
    this.repeater.announce({ holds: isInForce(content) });
  }

  private lowPriorityShare(): number {
    const { cellBarred, barringForMoSignalling, barringForMoData, fineBarring } = this.content;
    const percent = Math.min(
      barringForMoSignalling?.factorPercent ?? 100,
      barringForMoData?.factorPercent ?? 100,
    );
    return cellBarred ? 0 : (percent / 100) * (1 - this.eabShare) * (fineBarring?.low ?? 1);
  }
}
