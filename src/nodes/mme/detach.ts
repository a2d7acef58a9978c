import type { DetachRequest } from "../../protocol/messages/nas.js";
import { S1Cause } from "../../protocol/messages/s1.js";
import { DetachType } from "../../protocol/nas-values.js";
import type { Connection, Connections } from "./connections.js";
import type { NasPath } from "./nas-path.js";
import type { NasRequest } from "./request.js";
import type { UeContext } from "./ue-table.js";

/** Detach, from either side. The context goes at once; the connection stays for the answer. */
export class Detach {
  constructor(
    private readonly connections: Connections,
    private readonly path: NasPath,
  ) {}

  serve(connection: Connection, request: NasRequest, { switchOff }: DetachRequest): void {
    const ue = connection.ue ?? this.path.verify(request);
    if (ue !== undefined) {
      connection.security = ue;
      this.connections.evict(ue, connection);
    }
    if (!switchOff) this.path.send(connection, "detachAccept", {});
    this.connections.release(connection, S1Cause.detach);
  }

  /** A UE with no connection is detached without being told. */
  begin(ue: UeContext, reattach: boolean): void {
    const { connection } = ue;
    this.connections.evict(ue, connection);
    if (connection === undefined) return;
    const detachType = reattach ? DetachType.reattachRequired : DetachType.reattachNotRequired;
    this.connections.expect(connection, { state: "detaching" }, "T3422", () =>
      this.path.send(connection, "detachRequest", { detachType }),
    );
  }

  onAccept(connection: Connection): void {
    if (connection.step.state === "detaching") {
      this.connections.release(connection, S1Cause.detach);
    }
  }
}
