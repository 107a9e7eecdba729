import type { Receiver, ReceiverInput } from "../jobs/webhooks.js";

export type ColumnType =
  | "int"
  | "bigint"
  | "float"
  | "decimal"
  | "boolean"
  | "varchar"
  | "text"
  | "richtext"
  | "code"
  | "uuid"
  | "date"
  | "datetime"
  | "timestamp"
  | "enum"
  | "array-select"
  | "simple-json"
  | "json"
  | "file"
  | "vector";

export type RelationType = "many-to-one" | "one-to-many" | "one-to-one" | "many-to-many";
export type OnDelete = "CASCADE" | "RESTRICT" | "SET NULL";
export type Metric = "cosine" | "l2" | "l2sq" | "ip" | "l1" | "hamming" | "jaccard" | "divergence" | "haversine";
export type Quantization = "f32" | "f16" | "bf16" | "i8" | "b1";

/** A filter. Null is for admins only, and the empty string for anyone. */
export type Rule = string | null;

export interface Rules {
  listRule: Rule;
  viewRule: Rule;
  createRule: Rule;
  updateRule: Rule;
  deleteRule: Rule;
  /** The fields that each role may read; `*` stands for everyone else. */
  fieldRules: Record<string, string[]> | null;
  fieldEditRules: Record<string, string[]> | null;
}

export interface ColumnOptions {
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
  index?: "auto" | "exact" | "hnsw" | "ivf";
  m?: number;
  efConstruction?: number;
  lists?: number;
  levels?: 1 | 2;
  pca?: number;
  epsilon?: number;
  shards?: number;
  replicas?: number;
  targetRecall?: number;
  embed?: { from: string[]; model?: string };
}

export interface Column {
  id: number;
  name: string;
  type: ColumnType;
  description: string | null;
  isPrimary: boolean;
  isGenerated: boolean;
  isNullable: boolean;
  isUpdatable: boolean;
  isPublished: boolean;
  isEncrypted: boolean;
  defaultValue: unknown;
  /** The choices of an `enum` or an `array-select`. */
  options: ColumnOptions | string[] | null;
  readRule: string | null;
  writeRule: string | null;
  /** Marks the two columns that the server keeps. */
  timestampOf?: "create" | "update";
}

export interface Relation {
  id: number;
  propertyName: string;
  type: RelationType;
  targetTable: string;
  targetDatabase?: string;
  description?: string | null;
  inversePropertyName?: string | null;
  /** Marks the other side of this relation of the target. */
  mappedBy?: string;
  isNullable?: boolean;
  onDelete?: OnDelete;
  foreignKeyColumn?: string;
  junctionTableName?: string;
  junctionSourceColumn?: string;
  junctionTargetColumn?: string;
}

/** Either `sql`, or a saved list. */
export interface View {
  slug: string;
  rule?: string | null;
  sql?: string;
  filter?: string;
  sort?: string;
  page?: number;
  perPage?: number;
}

export type TriggerAction = "create" | "update" | "delete" | "*";

export interface Trigger extends Receiver {
  id: number;
  name?: string;
  action: TriggerAction;
  active: boolean;
}

export type TriggerInput = ReceiverInput & Pick<Trigger, "action"> & Partial<Pick<Trigger, "id" | "name" | "active">>;

export interface Table extends Rules {
  id: number;
  name: string;
  description: string | null;
  isSystem: boolean;
  isAdopted: boolean;
  isSingleRecord: boolean;
  columns: Column[];
  relations: Relation[];
  uniques: string[][];
  indexes: string[][];
  views: View[];
  triggers: Trigger[];
  search: { fields: string[]; language?: string; shards?: number; replicas?: number } | null;
  ttl: { column: string; after?: string } | null;
}

export type ColumnInput = Pick<Column, "name"> & Partial<Column>;
export type RelationInput = Pick<Relation, "propertyName"> & Partial<Relation>;

/** In a change, `columns` and `relations` are whole lists: one that is left out is dropped. */
export interface TableInput extends Partial<Omit<Table, "columns" | "relations" | "triggers" | "ttl">> {
  name: string;
  columns?: ColumnInput[];
  relations?: RelationInput[];
  triggers?: TriggerInput[];
  ttl?: Table["ttl"] | string;
}

export type FieldType =
  "text" | "number" | "bool" | "email" | "url" | "date" | "select" | "json" | "file" | "relation" | "vector";

export interface CollectionField {
  id?: number | string;
  name: string;
  type: FieldType;
  required?: boolean;
  options?: ColumnOptions & {
    values?: string[];
    maxSelect?: number;
    onlyInt?: boolean;
    toCollection?: string;
    collectionId?: number | string;
    cascadeDelete?: boolean;
  };
}

export interface CollectionOptions {
  views?: View[] | Record<string, Omit<View, "slug">>;
  triggers?: TriggerInput[];
  indexes?: { name?: string; type?: "index" | "unique"; fields: string[] }[];
}

export interface CollectionInput extends Partial<Rules> {
  name: string;
  type?: "base";
  fields?: CollectionField[];
  /** A synonym of `fields`. */
  schema?: CollectionField[];
  search?: Table["search"];
  options?: CollectionOptions;
}

/** A table in the second spelling. */
export interface CollectionDefinition extends Required<CollectionInput> {
  id: number;
  system: boolean;
}

/** What the server found odd in a change that it made all the same. */
export interface Warned {
  warnings?: string[];
}
