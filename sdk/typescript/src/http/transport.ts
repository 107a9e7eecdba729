import type { Credentials } from "../auth/credentials.js";
import { hasCode, isErrorBody, PlinthError, refusal } from "../errors.js";
import { parseJson, stringifyJson } from "../json.js";
import { withDeadline } from "./deadline.js";
import { type Method, queryString, type RequestOptions } from "./request.js";

export interface Target {
  /** With no slash at its end. */
  url: string;
  database: string;
  bigNumbersAsText: boolean;
  timeoutMs: number;
  fetch: typeof fetch | undefined;
}

/** Sends requests with the current token, and turns every refusal into a {@link PlinthError}. */
export class Transport {
  readonly target: Target;
  readonly credentials: Credentials;

  constructor(target: Target, credentials: Credentials) {
    this.target = target;
    this.credentials = credentials;
  }

  /** Gives the JSON of the answer, or undefined when it has no body. */
  send<Answer>(method: Method, path: string, options: RequestOptions = {}): Promise<Answer> {
    return this.exchange(method, path, options, async (response) => {
      const text = await response.text();
      return (text === "" ? undefined : readJson(response, text)) as Answer;
    });
  }

  /** For the routes that answer `{items}`. */
  async items<Item>(path: string, options: RequestOptions = {}): Promise<Item[]> {
    return (await this.send<{ items: Item[] }>("GET", path, options)).items;
  }

  /** The timeout covers `read` too, which is given only a successful response. */
  exchange<Answer>(
    method: Method,
    path: string,
    options: RequestOptions,
    read: (response: Response) => Promise<Answer>,
  ): Promise<Answer> {
    return withDeadline(options.signal, options.timeoutMs ?? this.target.timeoutMs, async (signal) => {
      const content = options.content ?? (options.body === undefined ? null : stringifyJson(options.body));
      const attempt = async (token: string | undefined) => {
        const init = { method, signal, headers: this.#headers(options, token), body: content, duplex: "half" };
        return this.#fetch(this.#url(path, options), init as RequestInit, read);
      };
      const token = options.anonymous ? undefined : await this.credentials.usableToken();
      try {
        return await attempt(token);
      } catch (error) {
        const renewable = token !== undefined && hasCode(error, "INVALID_TOKEN");
        const renewed = renewable ? await this.credentials.replace(token) : undefined;
        if (renewed === undefined || content instanceof ReadableStream) {
          throw error;
        }
        return attempt(renewed);
      }
    });
  }

  /** Without the slash, a path could continue the host's name and take the token elsewhere. */
  #url(path: string, { query }: RequestOptions): string {
    if (!path.startsWith("/")) {
      throw new TypeError(`A path begins with a slash, such as /api/me, but this is ${path}.`);
    }
    const parameters = queryString(query);
    return this.target.url + path + (path.includes("?") ? parameters.replace("?", "&") : parameters);
  }

  #headers({ body, confirm, headers }: RequestOptions, token: string | undefined): Headers {
    const all = new Headers();
    const defaults = {
      authorization: token && `Bearer ${token}`,
      "x-dbname": this.target.database,
      prefer: this.target.bigNumbersAsText && "big-numbers=string",
      "content-type": body !== undefined && "application/json",
      "x-schema-confirm-hash": confirm?.requiredConfirmHash,
      "x-schema-confirm-token": confirm?.confirmToken,
    };
    for (const [name, value] of Object.entries({ ...defaults, ...headers })) {
      if (typeof value === "string") {
        all.set(name, value);
      }
    }
    return all;
  }

  /** Fetch reports a broken connection as a TypeError, also while the body is being read. */
  async #fetch<Answer>(url: string, init: RequestInit, read: (response: Response) => Promise<Answer>) {
    try {
      const response = await (this.target.fetch ?? fetch)(url, init);
      if (response.ok) {
        return await read(response);
      }
      const body = readJson(response, await response.text());
      throw isErrorBody(body) ? refusal({ ...body, status: response.status }) : unexpected(response, body);
    } catch (error) {
      throw error instanceof TypeError ? unreachable(this.target.url, error) : error;
    }
  }
}

function readJson(response: Response, text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    throw unexpected(response, text.slice(0, 1_000));
  }
}

function unexpected({ status }: Response, body: unknown): PlinthError {
  const message = `The answer, with status ${status}, is not one of Plinth's. Check the URL and any proxy.`;
  return new PlinthError({ status, code: "UNEXPECTED_ANSWER", message, details: { body } });
}

function unreachable(url: string, error: TypeError): PlinthError {
  const reason = (error.cause instanceof Error && error.cause.message) || error.message;
  return new PlinthError({ code: "NETWORK", message: `The connection to ${url} failed: ${reason}` }, error);
}
