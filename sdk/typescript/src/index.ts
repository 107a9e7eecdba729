export { ConfirmRequiredError, hasCode, PlinthError } from "./errors.js";
export { filter } from "./filter.js";
export { path } from "./http/request.js";
export { ExactNumber, parseJson, stringifyJson } from "./json.js";
export { Plinth } from "./plinth.js";
export { keyOf } from "./records/shapes.js";

export type * from "./admin/cluster.js";
export type * from "./admin/log.js";
export type * from "./admin/script-secrets.js";
export type * from "./admin/secrets.js";
export type * from "./admin/system-records.js";
export type * from "./auth/access.js";
export type * from "./auth/auth.js";
export type { Account, SessionStore, SignedIn } from "./auth/credentials.js";
export type { ConfirmChallenge, ErrorCode, SchemaImpact } from "./errors.js";
export type * from "./files.js";
export type { FieldName, Filter, FilterInput, FilterValue } from "./filter.js";
export type { DownloadOptions } from "./http/download.js";
export type {
  CallOptions,
  ConfirmOptions,
  Content,
  Key,
  Method,
  Page,
  PageOptions,
  RequestOptions,
} from "./http/request.js";
export type * from "./jobs/cron.js";
export type * from "./jobs/webhooks.js";
export type * from "./jobs/worker.js";
export type * from "./jobs/workflows.js";
export type { PlinthOptions } from "./plinth.js";
export type * from "./realtime/events.js";
export type * from "./realtime/groups.js";
export type * from "./realtime/realtime.js";
export type * from "./records/batch.js";
export type * from "./records/collection.js";
export type {
  AnyRecord,
  AnyTables,
  DeepOptions,
  ListOptions,
  Names,
  RecordId,
  RecordOptions,
  TableTypes,
  TypesOf,
  WriteOptions,
} from "./records/shapes.js";
export type { ExportFormat, ExportOptions, ImportOptions, ImportProgress, ImportResult } from "./records/transfer.js";
export type * from "./schema/collections.js";
export type * from "./schema/databases.js";
export type * from "./schema/definitions.js";
export type * from "./schema/migrations.js";
export type * from "./schema/tables.js";
export type * from "./search/clusters.js";
export type {
  ComparedRecords,
  Distances,
  DistanceSide,
  DistancesRequest,
  Joined,
  JoinRequest,
  JoinSide,
  OtherSide,
} from "./search/comparisons.js";
export type * from "./search/embeddings.js";
export type * from "./search/search-index.js";
export type { SearchHit, SearchOptions, SearchRequest, SearchResults, Vector } from "./search/search.js";
export type { SocketLike } from "./socket/connection.js";
export type { SocketConstructor } from "./socket/sockets.js";
