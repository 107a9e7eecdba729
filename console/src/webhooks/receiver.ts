import type { Receiver, ReceiverInput } from "plinth-sdk";
import { asJson, asText, readJson } from "../ui/typed";

/** Where a webhook, a trigger or a cron job is sent, while it is edited. */
export interface ReceiverDraft {
  url: string;
  method: string;
  headers: string;
  body: string;
  retryLimit: string;
  jwtEnabled: boolean;
  secret: string | undefined;
}

export function toReceiverDraft(receiver: Partial<Receiver>): ReceiverDraft {
  const { url = "", method = "POST", headers, body, retryLimit = 5, jwtEnabled = false, secret } = receiver;
  const listed = Object.keys(headers ?? {}).length > 0 ? asJson(headers) : "";
  return { url, method, headers: listed, body: asText(body, 2), retryLimit: String(retryLimit), jwtEnabled, secret };
}

/** The body and the secret are left as they are. */
export function toReceiverInput({ url, method, headers, retryLimit, jwtEnabled }: ReceiverDraft): ReceiverInput {
  const read = (readJson("Headers", headers) ?? {}) as Receiver["headers"];
  return { url, method, headers: read, retryLimit: Number(retryLimit), jwtEnabled };
}

/** An object or an array goes as JSON, and anything else as the text that it is. */
export function readBody(text: string): unknown {
  return /^\s*[[{]/.test(text) ? readJson("Body", text) : text || null;
}
