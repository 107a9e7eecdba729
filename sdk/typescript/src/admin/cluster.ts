import type { CallOptions } from "../http/request.js";
import { Routes } from "../http/resource.js";

export interface ClusterNode {
  name: string;
  address: string;
  services: string[];
  version: string;
  startedAt: string;
}

export interface KnownReplica {
  id: string;
  publicUrl?: string;
  lagSeconds: number;
  lastSeen: string;
}

export interface ReplicaStatus {
  mode: "master" | "replica";
  /** How long a write on the master takes to show here. */
  lagSeconds: number;
  replicaId?: string;
  masterUrl?: string;
  publicUrl?: string;
  masterReachable?: boolean;
  problem?: string;
}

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
