import { asQuery, type CallOptions, type Page, type PageOptions, path } from "../http/request.js";
import { Resource, Routes } from "../http/resource.js";

/** Where and how a webhook, a trigger or an HTTP cron job is sent. */
export interface Receiver {
  url: string;
  method: string;
  headers: Record<string, string>;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
  /** The most tries, the first included. */
  retryLimit: number;
  jwtEnabled: boolean;
  secret: string;
}

export type ReceiverInput = Pick<Receiver, "url"> & Partial<Receiver>;

export interface WebhookInput extends ReceiverInput {
  name: string;
  active?: boolean;
}

export interface Webhook extends Receiver {
  id: string;
  name: string;
  active: boolean;
  createdAt: string;
  updatedAt: string;
}

export type DeliveryStatus = "pending" | "success" | "failed";

export interface Delivery {
  id: number;
  webhook: string;
  name: string;
  eventId: string;
  database: string | null;
  collection: string | null;
  action: string | null;
  recordId: string | null;
  status: DeliveryStatus;
  tries: number;
  responseStatus: number | null;
  error: string | null;
  /** Kept until it has arrived. */
  payload: string | null;
  nextTryAt: string | null;
  createdAt: string;
  finishedAt: string | null;
}

export interface DeliveryOptions extends PageOptions {
  status?: DeliveryStatus | undefined;
  webhook?: string | undefined;
  collection?: string | undefined;
  recordId?: string | undefined;
}

/** Standalone webhooks, by id. A table's are the `triggers` of its definition. */
export class Webhooks extends Resource<Webhook, WebhookInput> {
  protected readonly root = "/api/webhooks";

  /** Queues a delivery, of `body` or else of the webhook's own. */
  trigger(id: string, body?: object, options?: CallOptions): Promise<Delivery> {
    return this.transport.send("POST", `${this.one(id)}/trigger`, { ...options, body });
  }
}

/** The deliveries of webhooks, triggers and HTTP cron jobs. */
export class WebhookLogs extends Routes {
  /** Newest first. */
  list(options: DeliveryOptions = {}): Promise<Page<Delivery>> {
    return this.transport.send("GET", "/api/webhooks/logs", asQuery(options));
  }

  /** Gives a failed delivery a new set of tries. */
  replay(id: number, options?: CallOptions): Promise<Delivery> {
    return this.transport.send("POST", path`/api/webhooks/logs/${id}/replay`, options);
  }
}
