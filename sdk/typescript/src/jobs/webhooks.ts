import type * as api from "../api.js";
import { asQuery, type CallOptions, type Page, type PageOptions, path } from "../http/request.js";
import { Resource, Routes } from "../http/resource.js";

/** Where and how a webhook, a trigger or an HTTP cron job is sent. */
export type Receiver = api.SavedReceiver;

export type ReceiverInput = Pick<Receiver, "url"> & Partial<Receiver>;

export type WebhookInput = api.WebhookInput & ReceiverInput;

export type Webhook = api.Webhook;

export type DeliveryStatus = api.Delivery["status"];

export type Delivery = api.Delivery;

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
