import type * as api from "./api.js";
import { Nodes, Replicas } from "./admin/cluster.js";
import { Log } from "./admin/log.js";
import { ScriptSecrets } from "./admin/script-secrets.js";
import { Secrets } from "./admin/secrets.js";
import type { AuditEntry, CustomRoute, Hook, Role, ScriptLogLine, User } from "./admin/system-records.js";
import { Auth } from "./auth/auth.js";
import { Credentials, type SessionStore } from "./auth/credentials.js";
import { Files } from "./files.js";
import { download, type DownloadOptions } from "./http/download.js";
import type { CallOptions, Method, RequestOptions } from "./http/request.js";
import { Transport } from "./http/transport.js";
import { Cron } from "./jobs/cron.js";
import { WebhookLogs, Webhooks } from "./jobs/webhooks.js";
import { Workflows } from "./jobs/workflows.js";
import { Groups } from "./realtime/groups.js";
import { Realtime } from "./realtime/realtime.js";
import { Batch } from "./records/batch.js";
import { Collection } from "./records/collection.js";
import type { AnyRecord, AnyTables, TableTypes, TypesOf } from "./records/shapes.js";
import { Collections } from "./schema/collections.js";
import { Databases } from "./schema/databases.js";
import { Migrations } from "./schema/migrations.js";
import { Tables as TableDefinitions } from "./schema/tables.js";
import { Embeddings } from "./search/embeddings.js";
import { type SearchRequest, type SearchResults, searching } from "./search/search.js";
import { type SocketConstructor, Sockets } from "./socket/sockets.js";

export interface PlinthOptions {
  /** `default` by default. */
  database?: string | undefined;
  /** An API token, or an access token that is refreshed elsewhere. */
  token?: string | undefined;
  /** Such as `localStorage`. Without it, a session lasts as long as the client. */
  storage?: SessionStore | undefined;
  /** For each call; 30,000 by default, and 0 for no limit. Transfers and schema changes have none unless given one. */
  timeoutMs?: number | undefined;
  /**
   * By default a number is a `number`, or an ExactNumber where that would round it. With `string`, every value of a
   * `bigint` or `decimal` column is text.
   */
  bigNumbers?: "exact" | "string" | undefined;
  /** How often a socket checks that its connection is alive; 15,000 by default. */
  heartbeatMs?: number | undefined;
  fetch?: typeof fetch | undefined;
  WebSocket?: SocketConstructor | undefined;
}

const DEFAULT_TIMEOUT_MS = 30_000;

/** How a client hands its credentials to one that is made from it. */
const SHARED = Symbol("credentials");

/** A client of one database of a server. `Tables` is what `plinth types` writes. */
export class Plinth<Tables extends Record<keyof Tables, TableTypes> = AnyTables> {
  readonly url: string;
  readonly database: string;
  readonly auth: Auth;
  readonly realtime: Realtime;
  readonly groups: Groups;
  readonly embeddings: Embeddings<Tables>;
  readonly files: Files;

  // For admins.
  readonly settings: {
    tables: TableDefinitions;
    collections: Collections;
    databases: Databases;
    migrations: Migrations;
  };
  readonly users: Collection<TypesOf<User>>;
  readonly roles: Collection<TypesOf<Role>>;
  readonly hooks: Collection<TypesOf<Hook>>;
  readonly routes: Collection<TypesOf<CustomRoute>>;
  readonly scriptLogs: Log<ScriptLogLine>;
  readonly scriptSecrets: ScriptSecrets;
  readonly audit: Log<AuditEntry>;
  readonly cron: Cron;
  readonly webhooks: Webhooks;
  readonly webhookLogs: WebhookLogs;
  readonly workflow: Workflows;
  readonly replicas: Replicas;
  readonly nodes: Nodes;
  readonly secrets: Secrets;

  readonly #options: PlinthOptions;
  readonly #transport: Transport;
  readonly #sockets: Sockets;

  /** @param url in a browser, it may be relative to the page: `/` */
  constructor(url: string, options: PlinthOptions = {}) {
    this.url = absolute(url);
    this.database = options.database ?? "default";
    this.#options = options;
    const transport = (this.#transport = this.#connect(options));
    this.#sockets = new Sockets(transport, options);
    this.auth = new Auth(transport);
    this.realtime = new Realtime(this.#sockets);
    this.groups = new Groups(transport);
    this.embeddings = new Embeddings(transport);
    this.files = new Files(transport, this.realtime);
    this.settings = {
      tables: new TableDefinitions(transport),
      collections: new Collections(transport),
      databases: new Databases(transport),
      migrations: new Migrations(transport),
    };
    this.users = new Collection("user_definition", transport, this.realtime);
    this.roles = new Collection("role_definition", transport, this.realtime);
    this.hooks = new Collection("hook_definition", transport, this.realtime);
    this.routes = new Collection("route_definition", transport, this.realtime);
    this.scriptLogs = new Log("/api/functions/logs", transport);
    this.scriptSecrets = new ScriptSecrets(transport);
    this.audit = new Log("/api/admin/audit", transport);
    this.cron = new Cron(transport);
    this.webhooks = new Webhooks(transport);
    this.webhookLogs = new WebhookLogs(transport);
    this.workflow = new Workflows(transport, this.#sockets);
    this.replicas = new Replicas(transport);
    this.nodes = new Nodes(transport);
    this.secrets = new Secrets(transport);
  }

  collection<Name extends keyof Tables & string>(name: Name): Collection<Tables[Name]>;
  /** Without generated types, a record's can be given here. */
  collection<Row extends object>(name: string extends keyof Tables ? string : never): Collection<TypesOf<Row>>;
  collection(name: string): Collection {
    return new Collection(name, this.#transport, this.realtime);
  }

  batch(): Batch<Tables> {
    return new Batch(this.#transport);
  }

  /** Searches several tables at once. */
  async search(request: Omit<SearchRequest, "like"> & { collections: (keyof Tables & string)[] }) {
    type Results = SearchResults<AnyRecord, { collection: string }>;
    return this.#transport.send<Results>("POST", "/api/search", searching(request));
  }

  /** A client of another database that shares this one's session. It has its own socket, so close it too. */
  withDatabase<Others extends Record<keyof Others, TableTypes> = AnyTables>(database: string): Plinth<Others> {
    const options = { ...this.#options, database, [SHARED]: this.#transport.credentials };
    return new Plinth(this.url, options);
  }

  /** Resolves when the process is alive. */
  health(options?: CallOptions): Promise<api.Health> {
    return this.#transport.send("GET", "/health", { ...options, anonymous: true });
  }

  /** Rejects with UNAVAILABLE until every part answers. `stalled` names the loops that it is ready without. */
  ready(options?: CallOptions): Promise<api.Ready> {
    return this.#transport.send("GET", "/ready", { ...options, anonymous: true });
  }

  /** Calls any route that answers JSON, such as a custom one. Build a path that holds user text with `path`. */
  send<Answer = unknown>(method: Method, path: string, options?: RequestOptions): Promise<Answer> {
    return this.#transport.send(method, path, options);
  }

  /** Gets any route that does not answer JSON, such as `/api/backup` or `/metrics`. */
  download(path: string, options?: DownloadOptions & Pick<RequestOptions, "query">): Promise<Response> {
    return download(this.#transport, path, options);
  }

  /** Ends subscriptions and workers, after the work that they have under way. The session stays. */
  async close(): Promise<void> {
    await Promise.all([this.realtime, ...this.#sockets.workers].map((open) => open.close()));
  }

  #connect(options: PlinthOptions & { [SHARED]?: Credentials }): Transport {
    const target = {
      url: this.url,
      database: this.database,
      bigNumbersAsText: options.bigNumbers === "string",
      timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
      fetch: options.fetch,
    };
    const credentials =
      options[SHARED] ??
      new Credentials(this.url, options, (refreshToken) =>
        this.#transport.send("POST", "/api/auth/refresh-token", { body: { refreshToken }, anonymous: true }),
      );
    return new Transport(target, credentials);
  }
}

function absolute(url: string): string {
  const page = (globalThis as { location?: { href: string } }).location?.href;
  const parsed = URL.canParse(url, page) ? new URL(url, page) : undefined;
  if (parsed?.protocol !== "http:" && parsed?.protocol !== "https:") {
    throw new TypeError(`Plinth's address must be like http://127.0.0.1:1105, but is "${url}".`);
  }
  return parsed.origin + parsed.pathname.replace(/\/+$/, "");
}
