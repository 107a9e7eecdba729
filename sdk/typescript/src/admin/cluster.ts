import type * as api from "../api.js";
import type { CallOptions } from "../http/request.js";
import { Routes } from "../http/resource.js";

export type ClusterNode = api.ClusterNode;

export type KnownReplica = api.KnownReplica;

export type ReplicaStatus = api.ReplicaStatus;

/** The processes of this installation. */
export class Nodes extends Routes {
  list(options?: CallOptions): Promise<ClusterNode[]> {
    return this.transport.items("/api/admin/nodes", options);
  }
}

/** Servers that read from a replica of the database. */
export class Replicas extends Routes {
  /** Asked of the master. */
  list({ withPublicUrl, ...options }: CallOptions & { withPublicUrl?: boolean } = {}): Promise<KnownReplica[]> {
    return this.transport.items("/api/admin/known-replicas", { ...options, query: { with_public_url: withPublicUrl } });
  }

  /** The mode and the lag of the server that is asked. */
  status(options?: CallOptions): Promise<ReplicaStatus> {
    return this.transport.send("GET", "/api/replica/status", options);
  }
}
