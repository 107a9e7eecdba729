import { filter, type Plinth, type Relation, type Table } from "plinth-sdk";
import { tablesQuery } from "../app/catalog";
import { queryClient } from "../app/queries";
import { clientOf } from "../app/server";
import { asText } from "../ui/typed";
import { idOf, keyNames, labelColumn, labelOf, spell } from "./fields";

/** What to call related records, by id. */
export type Labels = Map<string, string>;

/** The table that a relation leads to, with the client of its database. */
export async function targetOf(
  plinth: Plinth,
  relation: Pick<Relation, "targetTable" | "targetDatabase">,
): Promise<{ client: Plinth; table: Table }> {
  const client = clientOf(relation.targetDatabase ?? plinth.database);
  const tables = await queryClient.query(tablesQuery(client));
  const table = tables.find(({ name }) => name === relation.targetTable);
  if (!table) throw new Error(`There is no table ${relation.targetTable}.`);
  return { client, table };
}

/** The ids in a relation's value, of either kind. */
export function linkedIds(value: unknown): string[] {
  return [value ?? []].flat().map((id) => asText(id));
}

export async function readLabels(plinth: Plinth, relation: Relation, ids: string[]): Promise<Labels> {
  const { client, table } = await targetOf(plinth, relation);
  const [key] = keyNames(table);
  const label = labelColumn(table);
  if (!key || !label || ids.length === 0) return new Map();
  const { items } = await client.collection(table.name).getList(1, ids.length, {
    filter: filter`${filter.field(key)} IN ${[...new Set(ids)]}`,
    fields: [key, label].map(spell),
    skipTotal: true,
  });
  return new Map(items.map((record) => [idOf(table, record), labelOf(table, record)]));
}
