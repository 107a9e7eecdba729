import type * as api from "../api.js";
import { asQuery, type CallOptions, type PageOptions, path } from "../http/request.js";
import { Routes } from "../http/resource.js";
import type { AnyRecord } from "../records/shapes.js";

export type ConsumerGroup = api.ConsumerGroup;

export interface DeadLetter extends api.DeadLetter {
  event: { id: string; action: string; data: AnyRecord };
}

/** Consumer groups. A user reaches their own, and an admin all of them and their dead letters. */
export class Groups extends Routes {
  list(options?: CallOptions): Promise<ConsumerGroup[]> {
    return this.transport.items("/api/realtime/groups", options);
  }

  delete(id: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", path`/api/realtime/groups/${id}`, options);
  }

  deadLetters(id: string, options: PageOptions = {}): Promise<DeadLetter[]> {
    return this.transport.items(path`/api/realtime/groups/${id}/dead-letters`, asQuery(options));
  }

  /** Delivers one dead letter again, or all of them. */
  replay(id: string, letterId?: number, options?: CallOptions): Promise<api.Replayed> {
    const route = path`/api/realtime/groups/${id}/dead-letters/replay`;
    return this.transport.send("POST", route, { ...options, body: { id: letterId } satisfies api.ReplayRequest });
  }
}
