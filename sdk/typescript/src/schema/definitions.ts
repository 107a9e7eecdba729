import type * as api from "../api.js";
import type { With } from "../http/request.js";
import type { Receiver, ReceiverInput } from "../jobs/webhooks.js";

export type ColumnType = api.ColumnType;

export type RelationType = NonNullable<api.RelationDefinition["type"]>;
export type OnDelete = NonNullable<api.RelationDefinition["onDelete"]>;
export type Metric = api.Metric;
export type Quantization = api.Quantization;

/** A filter. Null is for admins only, and the empty string for anyone. */
export type Rule = api.Rule;

export type Rules = Required<api.Rules>;

export type ColumnOptions = api.ColumnOptions;

export interface Column
  extends Required<Omit<api.ColumnDefinition, "timestampOf" | "options">>, Pick<api.ColumnDefinition, "timestampOf"> {
  /** The choices of an `enum` or an `array-select`. */
  options: ColumnOptions | string[] | null;
}

export interface Relation extends With<api.RelationDefinition, "id" | "propertyName" | "type"> {
  targetTable: string;
  mappedBy?: string;
}

/** Either `sql`, or a saved list. */
export type View = api.ViewDefinition;

export type TriggerAction = NonNullable<api.TriggerDefinition["action"]>;

export type Trigger = With<api.TriggerDefinition, "id" | "action" | "active"> & Receiver;

export type TriggerInput = ReceiverInput & Pick<Trigger, "action"> & Partial<Pick<Trigger, "id" | "name" | "active">>;

export interface Table extends Required<Omit<api.TableDefinition, "columns">> {
  columns: Column[];
  relations: Relation[];
  triggers: Trigger[];
  ttl: api.Expiry | null;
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

export type FieldType = NonNullable<api.CollectionField["type"]>;

export type CollectionField = With<api.CollectionField, "name" | "type">;

export interface CollectionOptions {
  views?: View[] | Record<string, Omit<View, "slug">>;
  triggers?: TriggerInput[];
  indexes?: { name?: string; type?: "index" | "unique"; fields: string[] }[];
}

export interface CollectionInput extends Omit<
  api.CollectionDefinition,
  "id" | "system" | "warnings" | "options" | "fields" | "schema"
> {
  name: string;
  fields?: CollectionField[];
  schema?: CollectionField[];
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
