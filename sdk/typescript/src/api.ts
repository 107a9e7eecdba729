// Generated from the declarations of the gateway's routes. Do not edit. To write it again:
// mvn -pl gateway -am test -Dtest=SdkTypesTest -Dplinth.regenerate

import type { FilterInput } from "./filter.js";
import type * as shapes from "./records/shapes.js";

/** With any columns that admins have added. */
export type Account = {
  id: string;
  email: string;
  isAdmin: boolean;
  emailVerified: boolean;
  role: null | AccountRole;
  [key: string]: unknown;
};

export type AccountChanges = {
  email?: string | undefined;
  password?: string | undefined;
  /** Needed with a new email or password. */
  currentPassword?: string | undefined;
  [key: string]: unknown;
};

export type AccountRole = {
  id: number;
  name: string;
};

export type AdoptionRequest = {
  /** All by default. */
  tables?: string[] | undefined;
};

export type AdoptionResult = {
  adopted: string[];
  junctions: string[];
  skipped: SkippedTable[];
  unsupportedColumns: Record<string, string>[];
  warnings?: string[];
};

export type ApiToken = {
  id: string;
  name: string;
  createdAt: string;
  expiresAt: string;
  /** Only in the answer to its creation. */
  token?: string;
};

export type ApiTokenRequest = {
  name: string;
  expiresIn?: string | undefined;
};

export type ApiTokens = {
  items: ApiToken[];
};

export type AssignRequest = {
  vector?: Vector | undefined;
  vectors?: Vector[] | undefined;
  /** For the column's model to embed. */
  text?: string | undefined;
};

export type AuditEntry = {
  id: RecordKey;
  at: string;
  action: string;
  accountId: string | null;
  email: string | null;
  address: string | null;
  userAgent: string | null;
  details: Record<string, unknown> | null;
};

export type BatchRequest = {
  requests: BatchWrite[];
  [key: string]: unknown;
};

export type BatchResult = {
  status: number;
  /** Null for a delete. */
  body: Record<string, unknown> | null;
};

export type BatchWrite = {
  method: "POST" | "PUT" | "PATCH" | "DELETE";
  url: string;
  /** Only `If-Match` is read. */
  headers?: Record<string, unknown> | undefined;
  /** Not read for a delete. */
  body?: Record<string, unknown> | undefined;
  [key: string]: unknown;
};

export type ClusterAssignment = {
  recordId?: RecordKey;
  /** -1 for noise. */
  cluster: number;
  /** From the cluster's centre. */
  distance: number | null;
};

export type ClusterAssignments = {
  assignments: ClusterAssignment[];
};

export type ClusterNode = {
  name: string;
  address: string;
  services: string[];
  version: string;
  startedAt: string;
};

export type ClusterNodes = {
  items: ClusterNode[];
};

export type ClusterSummary = {
  cluster: number;
  size: number;
  tags: string[];
  /** The ids of the records nearest to the centre. */
  examples: RecordKey[];
  centre: number[];
};

export type Clustering = ClusteringSummary & {
  noise: number;
  clusters: ClusterSummary[];
  assignments?: ClusterAssignment[];
};

export type ClusteringOptions = {
  /** Needed when there are several vector columns. */
  column?: string | undefined;
  filter?: Filter | undefined;
  /** The most records to learn from. */
  sample?: number | undefined;
  seed?: number | undefined;
  /** The text columns to take tags from, or false for none. */
  tags?: string[] | TagOptions | boolean | undefined;
  /** True by default when there is no name. */
  assignments?: boolean | undefined;
  /** Saves the clustering, which then assigns every record. */
  name?: string | undefined;
  /** An int column that is to hold each record's cluster. */
  writeTo?: string | undefined;
  replace?: boolean | undefined;
};

export type ClusteringRequest = KMeansRequest | MiniBatchRequest | HdbscanRequest;

/** Only a saved clustering has the keys from `name` to `createdAt`. */
export type ClusteringSummary = {
  name?: string;
  state?: "assigning" | "ready";
  problem?: string | null;
  writeTo?: string | null;
  filter?: string | null;
  createdAt?: string;
  column: string;
  algorithm: "kmeans" | "minibatch" | "hdbscan";
  metric: Metric;
  seed: number;
  /** The records that the sample was drawn from. */
  rows: number;
  sampled: number;
  k: number;
  inertia: number | null;
  silhouette: number | null;
  iterations: number | null;
  converged: boolean | null;
};

export type CollectionDefinition = Rules & {
  id?: number;
  name?: string;
  type?: "base";
  system?: boolean;
  fields?: CollectionField[];
  /** A synonym of `fields`. */
  schema?: CollectionField[];
  search?: null | KeywordIndex;
  options?: Record<string, unknown> | string;
  warnings?: string[];
};

export type CollectionField = {
  id?: RecordKey;
  name?: string;
  type?: "text" | "number" | "bool" | "email" | "url" | "date" | "select" | "json" | "file" | "relation" | "vector";
  required?: boolean;
  options?: FieldOptions;
};

export type ColumnDefinition = {
  id?: number;
  name?: string;
  type?: ColumnType;
  description?: string | null;
  isPrimary?: boolean;
  isGenerated?: boolean;
  isNullable?: boolean;
  isUpdatable?: boolean;
  isPublished?: boolean;
  isEncrypted?: boolean;
  defaultValue?: unknown;
  options?: null | ColumnOptions | string[];
  readRule?: Rule;
  writeRule?: Rule;
  /** Marks the two columns that the server keeps. */
  timestampOf?: "create" | "update";
};

/** Each type takes some of these. */
export type ColumnOptions = {
  length?: number;
  precision?: number;
  scale?: number;
  min?: number;
  max?: number;
  pattern?: string;
  format?: "email" | "url";
  dimensions?: number;
  metric?: Metric;
  quantization?: Quantization;
  index?: IndexKind;
  m?: number;
  efConstruction?: number;
  lists?: number;
  levels?: number;
  pca?: number;
  epsilon?: number;
  shards?: number;
  replicas?: number;
  targetRecall?: number;
  embed?: EmbedOptions;
};

export type ColumnType = "int" | "bigint" | "float" | "decimal" | "boolean" | "varchar" | "text" | "richtext" | "code" | "uuid" | "date" | "datetime" | "timestamp" | "enum" | "array-select" | "simple-json" | "json" | "file" | "vector";

/** The records with these ids, or those that pass the filter, or all. */
export type ComparedRecords = {
  column?: string | undefined;
  ids?: RecordId[] | undefined;
  filter?: Filter | undefined;
};

export type ConsumerGroup = {
  id: string;
  name: string;
  /** An account's id, or `admins`. */
  owner: string;
  database: string;
  collection: string;
  /** The id of the event up to which all are settled. */
  position: string;
  /** How many events the table has had since, whether or not they match the group's filter. */
  lag: number;
  deadLetters: number;
  expiresAt: string;
};

export type Credentials = {
  email: string;
  password: string;
};

export type CronJob = Receiver & {
  id: string;
  name: string;
  schedule: string;
  timezone: string;
  type: "sql" | "http" | "script";
  once: boolean;
  active: boolean;
  database: string;
  sql?: string;
  code?: string;
  nextRunAt?: string;
  createdAt: string;
};

/** Keys that are left out keep their values. */
export type CronJobChanges = Receiver & {
  name?: string | undefined;
  /** Five fields, or six with seconds first. */
  schedule?: string | undefined;
  timezone?: string | undefined;
  type?: "sql" | "http" | "script" | undefined;
  /** Deletes the job after its first success. */
  once?: boolean | undefined;
  active?: boolean | undefined;
  database?: string | undefined;
  sql?: string | undefined;
  code?: string | undefined;
};

/** By its type, a job has `sql`, a receiver's keys, or `code`. The keys of the other types are not read. */
export type CronJobInput = Receiver & {
  name: string;
  /** Five fields, or six with seconds first. */
  schedule: string;
  timezone?: string | undefined;
  type: "sql" | "http" | "script";
  /** Deletes the job after its first success. */
  once?: boolean | undefined;
  active?: boolean | undefined;
  database?: string | undefined;
  sql?: string | undefined;
  code?: string | undefined;
};

export type CronRun = {
  id: string;
  /** The job's id. */
  job: string;
  name: string;
  status: "pending" | "running" | "success" | "failed" | "cancelled";
  scheduledAt: string | null;
  startedAt: string | null;
  finishedAt: string | null;
  result: unknown;
  error: string | null;
};

export type DatabaseDefinition = {
  name?: string;
  description?: string | null;
  /** The roles that may enter; null for all. */
  roles?: string[] | null;
};

export type DeadLetter = {
  id: number;
  event: unknown;
  deliveries: number;
  replaying: boolean;
  createdAt: string;
};

export type DeadLetters = {
  items: DeadLetter[];
};

export type Delivery = {
  id: number;
  webhook: string;
  name: string;
  eventId: string;
  database: string | null;
  collection: string | null;
  action: string | null;
  recordId: string | null;
  status: "pending" | "success" | "failed";
  tries: number;
  responseStatus: number | null;
  error: string | null;
  /** Kept until it has arrived. */
  payload: string | null;
  nextTryAt: string | null;
  createdAt: string;
  finishedAt: string | null;
};

export type DistanceSide = ComparedRecords & {
  /** In place of records. */
  vectors?: Vector[] | undefined;
};

export type Distances = {
  metric: Metric;
  rows: RecordKey[];
  columns: RecordKey[];
  distances: number[][];
};

export type DistancesRequest = DistanceSide & {
  /** The name of a table, or another side. By default, the first side again. */
  to?: string | OtherDistanceSide | undefined;
  metric?: Metric | undefined;
};

export type EmailVerification = {
  token: string;
};

export type EmbedOptions = {
  from: string[];
  model?: string;
};

export type EmbeddingBacklog = {
  model: string;
  pending: number;
  failed: number;
  failures: EmbeddingFailure[];
  problem?: string;
};

export type EmbeddingFailure = {
  recordId: string;
  reason: string;
};

export type EmbeddingItem = {
  object: string;
  index: number;
  embedding: number[] | string;
};

export type EmbeddingList = {
  object: string;
  data: EmbeddingItem[];
  model: string;
  usage: TokenUsage;
};

export type EmbeddingRequest = {
  model?: string | undefined;
  encoding_format?: "float" | "base64" | undefined;
  /** Refused unless the model has this many. */
  dimensions?: number | undefined;
  input: string | string[];
  [key: string]: unknown;
};

export type EncryptionKey = {
  state: "none" | "steady" | "waiting" | "running" | "finished";
  current?: string;
  previous?: string;
  previousNeeded: boolean;
  /** The keys that stored values may be under. */
  inUse: string[];
  rotation?: KeyRotation;
};

export type Error = {
  status: number;
  code: string;
  /** Names the field, position or limit, and what to do. */
  message: string;
  details: Record<string, unknown>;
  requestId: string;
};

export type Expiry = {
  column: string;
  after?: string;
};

export type FieldOptions = ColumnOptions & {
  values?: string[];
  maxSelect?: number;
  onlyInt?: boolean;
  toCollection?: string;
  collectionId?: RecordKey;
  cascadeDelete?: boolean;
};

/** The fields of each role; `*` stands for everyone else. */
export type FieldsByRole = Record<string, string[]> | null;

/** Under the `updateRule` of `file_definition`, a column that was added to it may be given too. */
export type FileChanges = {
  filename?: string | undefined;
  folder?: string | null | undefined;
  isPublic?: boolean | undefined;
};

export type FileRecord = {
  id: string;
  filename: string;
  mimetype: string;
  /** Text in a list that is asked for with big numbers as strings. */
  filesize: number | string;
  sha256: string;
  isPublic: boolean;
  folder: string | null;
  uploadedBy: string | null;
  createdAt: string;
  updatedAt: string;
  [key: string]: unknown;
};

export type FileUpload = {
  file: Blob;
  filename?: string | undefined;
  folder?: string | undefined;
  isPublic?: boolean | undefined;
};

export type Filter = FilterInput;

export type GeneratedMigration = MigrationContent & {
  hasChanges: boolean;
};

export type GraphQlOperation = {
  query: string;
  /** Not read. */
  extensions?: Record<string, unknown> | null | undefined;
  operationName?: string | null | undefined;
  variables?: Record<string, unknown> | null | undefined;
  [key: string]: unknown;
};

export type GraphQlProblem = {
  message: string;
  path?: string[];
  extensions?: Record<string, unknown>;
  [key: string]: unknown;
};

export type GraphQlResult = {
  data?: Record<string, unknown> | null;
  errors?: GraphQlProblem[];
};

export type Groups = {
  items: ConsumerGroup[];
};

export type HdbscanRequest = ClusteringOptions & {
  algorithm: "hdbscan";
  /** For hdbscan; 5 by default. */
  minClusterSize?: number | undefined;
  /** For hdbscan; minClusterSize by default. */
  minSamples?: number | undefined;
};

export type Health = {
  status: "ok";
};

export type ImportResult = {
  imported: number;
  warnings: string[];
};

export type ImportedMigrations = {
  migrations: MigrationSummary[];
  warnings?: string[];
};

export type Index = {
  /** Of a vector index. */
  column?: string;
  /** Of the keyword index. */
  fields?: string[];
  state: "building" | "ready";
  size: number;
  progress: number;
  method?: string;
  simd?: string;
  metric?: Metric;
  quantization?: Quantization;
  dimensions?: number;
  replicas: number;
  shards: Shard[];
  embeddings?: EmbeddingBacklog;
};

export type IndexKind = "auto" | "exact" | "hnsw" | "ivf";

export type IndexStatus = {
  state: "building" | "ready";
  size: number;
  shards: number;
  progress: number;
  method?: string;
  simd?: string;
  /** Rows that are still to be embedded. */
  pending: number;
  /** Rows whose text the model refused. */
  failed: number;
  indexes: Index[];
};

export type JobPage = {
  page: number;
  perPage: number;
  totalItems: number;
  totalPages: number;
  items: unknown[];
};

export type JoinRequest = JoinSide & {
  /** The greatest distance within a pair. */
  threshold?: number | undefined;
  /** The name of a table, or the other side. */
  with: string | OtherJoinSide;
  metric?: Metric | undefined;
};

export type JoinSide = ComparedRecords & {
  fields?: Names | undefined;
  expand?: Names | undefined;
};

export type Joined = {
  metric: Metric;
  count: number;
  pairs: JoinedPair[];
  unmatched: Unmatched;
};

export type JoinedPair = {
  left: Record<string, unknown>;
  right: Record<string, unknown>;
  distance: number;
};

export type JwtSecret = {
  current: string;
  previous?: string;
  previousNeeded: boolean;
  previousNeededUntil?: string;
};

export type KMeansRequest = MeansOptions & ClusteringOptions & {
  algorithm?: "kmeans" | undefined;
};

export type KeyRotation = {
  startedAt: string;
  finishedAt?: string;
  step: number;
  steps: number;
  /** The table or the events of the present step. */
  subject: string;
  /** Rows or events of the present step. */
  done: number;
  total: number;
  reencrypted: number;
  /** Values that open under neither key. */
  unreadable: number;
  firstUnreadable: string[];
};

export type KeywordIndex = {
  fields: string[];
  language?: string;
  shards?: number;
  replicas?: number;
};

export type KnownReplica = {
  id: string;
  publicUrl?: string;
  lagSeconds: number;
  lastSeen: string;
};

export type KnownReplicas = {
  items: KnownReplica[];
};

export type Language = string;

export type LogoutRequest = {
  refreshToken?: string | undefined;
};

export type ManyVectors = {
  items: RecordVector[];
  column?: string | undefined;
};

export type MaxSimOptions = {
  vectors: Vector[];
  column: string;
  fetchK?: number | undefined;
  metric?: "cosine" | "ip" | undefined;
};

export type MeansOptions = {
  /** Required for kmeans and minibatch. */
  k: number;
  /** 100 by default. */
  iterations?: number | undefined;
  restarts?: number | undefined;
};

export type Metric = "cosine" | "l2" | "l2sq" | "ip" | "l1" | "hamming" | "jaccard" | "divergence" | "haversine";

export type MigrationContent = {
  version: string;
  name: string;
  up: Record<string, unknown>;
  down: Record<string, unknown>;
  yaml: string;
};

export type MigrationStatus = {
  currentVersion: string | null;
  hasUnsavedChanges: boolean;
  applied: string[];
  pending: string[];
};

export type MigrationSummary = {
  version: string;
  name: string;
  status: "applied" | "pending";
  createdAt: string;
  appliedAt: string | null;
  warnings?: string[];
};

/** With `name`, the changes since the last migration are stored as applied. With `yaml`, that is stored as pending. */
export type MigrationToSave = {
  name?: string | undefined;
  yaml?: string | undefined;
};

export type MiniBatchRequest = MeansOptions & ClusteringOptions & {
  algorithm: "minibatch";
  /** For minibatch; 1024 by default. */
  batchSize?: number | undefined;
};

export type MmrOptions = {
  /** Four times the limit by default. */
  fetchK?: number | undefined;
  lambda?: number | undefined;
};

export type NamedView = ViewDefinition & {
  name: string;
};

export type Names = shapes.Names;

export type OAuthFinish = {
  flow: string;
  code: string;
  state: string;
};

export type OAuthStart = {
  redirectUrl: string;
};

export type OAuthStarted = {
  url: string;
  flow: string;
};

export type OneVector = RecordVector & {
  column?: string | undefined;
};

export type OtherDistanceSide = DistanceSide & {
  collection?: string | undefined;
};

export type OtherJoinSide = JoinSide & {
  collection?: string | undefined;
};

export type Paging = {
  page: number;
  perPage: number;
  /** -1 with `skipTotal`. */
  totalItems: number;
  totalPages: number;
  items: unknown[];
  nextCursor: string | null;
};

export type PasswordReset = {
  token: string;
  password: string;
};

export type PasswordResetRequest = {
  email: string;
};

export type Quantization = "f32" | "f16" | "bf16" | "i8" | "b1";

export type Ready = {
  status: "ready";
  /** Background loops that have stalled, but that the node can serve without. Absent when there is none. */
  stalled?: string[];
};

export type Recall = {
  recall: number;
  annMs: number;
  exactMs: number;
  queries: number;
};

export type RecallCurve = {
  parameter: "ef" | "probes";
  queries: number;
  real: boolean;
  points: RecallPoint[];
};

export type RecallPoint = {
  effort: number;
  recall: number;
  atLeast: number;
  milliseconds: number;
};

export type RecallRequest = SearchEffort & {
  /** By default, 100 of the table's own. */
  vectors?: Vector[] | undefined;
  column?: string | undefined;
  limit?: number | undefined;
};

export type Receiver = {
  /** Required wherever a request is sent. */
  url?: string;
  method?: string;
  headers?: Record<string, string> | string;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
  /** The most tries, the first included. */
  retryLimit?: number;
  jwtEnabled?: boolean;
  /** Signs each request. Generated when left out. */
  secret?: string;
};

/** The parts of a composite key may be an array. */
export type RecordId = shapes.RecordId;

export type RecordKey = string | number;

export type RecordVector = {
  recordId: RecordId;
  vector: Vector;
};

export type RefreshRequest = {
  refreshToken: string;
};

export type RelationDefinition = {
  id?: number;
  propertyName?: string;
  type?: "many-to-one" | "one-to-many" | "one-to-one" | "many-to-many";
  /** A name, an id or `{id}`. */
  targetTable?: unknown;
  targetDatabase?: string;
  description?: string | null;
  inversePropertyName?: string | null;
  /** Marks the other side of this relation of the target. */
  mappedBy?: string | null;
  isNullable?: boolean;
  onDelete?: "CASCADE" | "RESTRICT" | "SET NULL";
  foreignKeyColumn?: string;
  junctionTableName?: string;
  junctionSourceColumn?: string;
  junctionTargetColumn?: string;
};

export type ReplayRequest = {
  /** Of one dead letter. Without it, all are replayed. */
  id?: number | undefined;
};

export type Replayed = {
  replayed: number;
};

export type ReplicaStatus = {
  mode: "master" | "replica";
  replicaId?: string;
  masterUrl?: string;
  publicUrl?: string;
  /** How long a write on the master takes to show here. */
  lagSeconds: number;
  masterReachable?: boolean;
  /** Why the master does not take this replica's heartbeats. */
  problem?: string;
};

/** A filter. Null is for admins only, and the empty string for anyone. */
export type Rule = string | null;

export type Rules = {
  listRule?: Rule;
  viewRule?: Rule;
  createRule?: Rule;
  updateRule?: Rule;
  deleteRule?: Rule;
  fieldRules?: FieldsByRole;
  fieldEditRules?: FieldsByRole;
};

export type RunRequest = {
  /** With the id of a run that is still kept, no other run starts. */
  id?: string | undefined;
  input?: unknown;
};

export type RunWithSteps = WorkflowRun & {
  steps: WorkflowStep[];
};

export type SavedDatabase = DatabaseDefinition & {
  id: number;
  created: string;
  updated: string;
};

/** Where and how a webhook, a trigger or an HTTP cron job is sent. */
export type SavedReceiver = {
  url: string;
  method: string;
  headers: Record<string, string>;
  /** A string is sent as it is, and anything else as JSON. */
  body?: unknown;
  /** The most tries, the first included. */
  retryLimit: number;
  jwtEnabled: boolean;
  secret: string;
};

export type ScriptLogLine = {
  id: number;
  /** Such as `hook:12`. It stays the same through a rename. Null in a line that version 0.1.0 kept. */
  scriptId: string | null;
  /** Such as `hook "slug"` or `route GET /titles/:id`. */
  script: string;
  level: "info" | "error";
  message: string;
  createdAt: string;
};

export type SearchAllRequest = SearchTerms & {
  collections: string[];
};

export type SearchBatches = {
  batches: SearchResults[];
};

export type SearchEffort = {
  targetRecall?: number | undefined;
  ef?: number | undefined;
  probes?: number | undefined;
};

export type SearchHit = {
  /** In a search of several tables. */
  collection?: string;
  record: Record<string, unknown>;
  /** Lower for nearer; null when only keywords found it. */
  distance: number | null;
  /** Higher for better. */
  score: number;
  /** For each field, its matching passages as escaped HTML with `<mark>`. */
  highlights?: Record<string, string>;
};

export type SearchRequest = SearchTerms & {
  /** The id of a record whose vector to use. */
  like?: RecordId | undefined;
  /** For several searches at once. */
  vectors?: Vector[] | undefined;
};

export type SearchResults = {
  results: SearchHit[];
  count: number;
};

/** Give a vector or text, keywords, or both; with both, the two rankings are fused. */
export type SearchTerms = SearchEffort & {
  vector?: Vector | undefined;
  /** For the column's model to embed. */
  text?: string | undefined;
  /** Keywords, and phrases in double quotes. */
  query?: string | undefined;
  /** Needed when there are several vector columns. */
  column?: string | undefined;
  limit?: number | undefined;
  /** The greatest distance, inclusive. */
  threshold?: number | undefined;
  filter?: Filter | undefined;
  fields?: Names | undefined;
  expand?: Names | undefined;
  /** True scans every vector, and false uses the index. */
  exact?: boolean | undefined;
  /** Picks results that differ from each other. */
  mmr?: MmrOptions | boolean | undefined;
  /** Ranks the best records again, by the many vectors that each has in a column. */
  maxSim?: MaxSimOptions | undefined;
  rrfK?: number | undefined;
  highlight?: boolean | undefined;
};

export type SecretName = {
  name: string;
};

export type SecretNames = {
  items: SecretName[];
};

export type SecretValue = {
  value: string;
};

export type SecretsStatus = {
  encryptionKey: EncryptionKey;
  jwtSecret: JwtSecret;
};

export type Session = {
  id: string;
  current: boolean;
  address: string;
  userAgent: string;
  createdAt: string;
  refreshedAt: string;
  expiresAt: string;
};

export type Sessions = {
  items: Session[];
};

/** Its figures are those of the copy that has come furthest. */
export type Shard = {
  number: number;
  state: "ready" | "copying" | "building" | "unavailable";
  ready: boolean;
  size?: number;
  progress?: number;
  position?: number;
  method?: string;
  origin?: "database" | "snapshot" | "import";
  simd?: string;
  vectors?: VectorDetails;
  problem?: string;
  nodes: ShardCopy[];
};

/** One node's copy of a shard. One that is `leaving` serves until the new owners are ready. */
export type ShardCopy = {
  name: string;
  state: "ready" | "building" | "leaving" | "unreachable";
  progress: number;
  problem?: string;
};

export type SignInMethods = {
  needsFirstAdmin: boolean;
  registration: boolean;
  /** Whether password reset and email verification work. */
  mail: boolean;
  providers: string[];
};

export type SignRequest = {
  /** In seconds. */
  expiresIn?: number | undefined;
};

export type SignalRequest = {
  name: string;
  payload?: unknown;
};

export type SignedIn = {
  accessToken: string;
  refreshToken: string;
  /** When the access token lapses, in epoch milliseconds. */
  expTime: number;
  user: Account;
};

export type SignedUrl = {
  url: string;
  expiresAt: string;
};

export type SkippedTable = {
  table: string;
  reason: string;
};

export type StoredVectors = {
  recordId?: RecordKey;
  /** Of the items. */
  count?: number;
  dimensions: number;
  status: "success";
};

/** In a PATCH, `columns` and `relations` are whole lists, so one that is left out is dropped. */
export type TableDefinition = Rules & {
  id?: number;
  name?: string;
  description?: string | null;
  isSystem?: boolean;
  isAdopted?: boolean;
  isSingleRecord?: boolean;
  columns?: ColumnDefinition[];
  relations?: RelationDefinition[];
  uniques?: string[][];
  indexes?: string[][];
  views?: ViewDefinition[];
  triggers?: TriggerDefinition[];
  search?: null | KeywordIndex;
  ttl?: null | Expiry | string;
};

export type TablesReply = {
  statusCode: number;
  data: TableDefinition[];
  warnings?: string[];
};

export type TagOptions = {
  from?: string[] | undefined;
  language?: Language | undefined;
  count?: number | undefined;
};

export type TokenUsage = {
  prompt_tokens: number;
  total_tokens: number;
};

export type TriggerDefinition = Receiver & {
  id?: number;
  name?: string;
  action?: "create" | "update" | "delete" | "*";
  active?: boolean;
};

export type Unmatched = {
  left: RecordKey[];
  right: RecordKey[];
};

export type Vector = readonly number[] | Float32Array | Float64Array;

export type VectorDetails = {
  vectorBytes: number;
  mappedBytes: number;
  structureBytes: number;
  lists?: number;
  curve?: RecallCurve;
  effort?: number;
};

export type VectorsToStore = OneVector | ManyVectors;

/** Either `sql`, or a saved list. */
export type ViewDefinition = {
  slug: string;
  rule?: Rule;
  sql?: string;
  filter?: string;
  sort?: string;
  page?: number;
  perPage?: number;
};

export type ViewList = {
  views: NamedView[];
};

export type Webhook = SavedReceiver & {
  id: string;
  name: string;
  active: boolean;
  createdAt: string;
  updatedAt: string;
};

/** Keys that are left out keep their values. */
export type WebhookChanges = Receiver & {
  name?: string | undefined;
  active?: boolean | undefined;
};

export type WebhookInput = Receiver & {
  name: string;
  active?: boolean | undefined;
};

export type WholeMigration = MigrationSummary & MigrationContent;

export type Workflow = WorkflowSummary & {
  code: string;
};

/** Keys that are left out keep their values. */
export type WorkflowChanges = {
  name?: string | undefined;
  code?: string | undefined;
  timeoutMs?: number | undefined;
};

export type WorkflowInput = {
  name: string;
  code: string;
  timeoutMs?: number | undefined;
};

export type WorkflowRun = {
  id: string;
  workflow: string;
  /** Null for a run that version 0.1.0 started. */
  workflowId: string | null;
  database: string;
  status: "running" | "waiting" | "success" | "failed" | "cancelled";
  input: unknown;
  result: unknown;
  error: string | null;
  createdAt: string;
  finishedAt: string | null;
};

export type WorkflowStep = {
  name: string;
  type: "step" | "sleep" | "waitFor" | "task";
  status: "running" | "waiting" | "success" | "failed" | "cancelled";
  attempts: number;
  result: unknown;
  error: string | null;
  queue: string | null;
  readyAt: string | null;
  updatedAt: string;
};

export type WorkflowSummary = {
  id: string;
  name: string;
  timeoutMs: number;
  createdAt: string;
  updatedAt: string;
};
