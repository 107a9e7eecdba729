import { Graph, layout } from "@dagrejs/dagre";
import type { Table } from "plinth-sdk";
import { fieldsOf, type Field, type RelationField } from "../records/fields";

export const BOX_WIDTH = 200;
export const HEAD_HEIGHT = 30;
export const ROW_HEIGHT = 20;

const MARGIN = 50;
const LOOP = 36;

interface Point {
  x: number;
  y: number;
}

/** At its top left corner. */
export interface Box extends Point {
  table: Table;
  fields: Field[];
  height: number;
}

export interface Arrow {
  from: Table;
  field: RelationField;
  path: string;
}

export interface Diagram {
  width: number;
  height: number;
  boxes: Box[];
  arrows: Arrow[];
}

/** Tables point to the right, at those that they refer to. A system table shows only if one of the others does. */
export function layOut(all: Table[]): Diagram {
  const targets = new Set(
    all.flatMap((table) => (table.isSystem ? [] : linksOf(table).map(({ relation }) => relation.targetTable))),
  );
  const tables = all.filter((table) => !table.isSystem || targets.has(table.name));
  const graph = new Graph({ multigraph: true }).setGraph({
    rankdir: "LR",
    nodesep: 26,
    ranksep: 64,
    marginx: MARGIN,
    marginy: MARGIN / 2,
  });

  // The layout writes each node's centre and each edge's bends into these.
  const nodes = new Map(
    tables.map((table) => {
      const fields = fieldsOf(table).filter((field) => !("column" in field && field.column.timestampOf));
      const node = {
        table,
        fields,
        x: 0,
        y: 0,
        width: BOX_WIDTH,
        height: HEAD_HEIGHT + fields.length * ROW_HEIGHT + 6,
      };
      graph.setNode(String(table.id), node);
      return [table.name, node];
    }),
  );
  const edges = [...nodes.values()].flatMap((from) =>
    linksOf(from.table).flatMap((field) => {
      const to = nodes.get(field.relation.targetTable);
      const route = { points: [] as Point[] };
      if (to && to !== from) graph.setEdge(String(from.table.id), String(to.table.id), route, field.name);
      return to ? [{ from, to, field, route }] : [];
    }),
  );
  layout(graph);

  const boxOf = (node: Box): Box => ({ ...node, x: node.x - BOX_WIDTH / 2, y: node.y - node.height / 2 });
  const boxes = [...nodes.values()].map(boxOf);
  const bends = edges.flatMap(({ route }) => route.points);
  return {
    boxes,
    arrows: edges.map(({ from, to, field, route }) => ({
      from: from.table,
      field,
      path: pathOf(boxOf(from), field, boxOf(to), route.points),
    })),
    width: Math.max(...boxes.map(({ x }) => x + BOX_WIDTH)) + MARGIN,
    height: Math.max(...boxes.map(({ y, height }) => y + height), ...bends.map(({ y }) => y)) + MARGIN / 2,
  };
}

function linksOf(table: Table): RelationField[] {
  return fieldsOf(table)
    .filter((field) => "relation" in field)
    .filter(({ relation }) => !relation.targetDatabase);
}

/** From the relation's row to the head of its target. */
function pathOf(from: Box, field: Field, to: Box, route: Point[]): string {
  const row = from.y + HEAD_HEIGHT + (from.fields.findIndex(({ name }) => name === field.name) + 0.5) * ROW_HEIGHT + 3;
  const head = to.y + HEAD_HEIGHT / 2;
  if (from.table === to.table) {
    const side = from.x + BOX_WIDTH;
    return `M${side},${row} C${side + LOOP},${row} ${side + LOOP},${head} ${side},${head}`;
  }
  const rightwards = from.x < to.x;
  const half = (rightwards ? BOX_WIDTH : -BOX_WIDTH) / 2;
  // Every second bend is in a column of boxes, which the line crosses level.
  const crossings = route
    .slice(1, -1)
    .filter((_, index) => index % 2 === 1)
    .flatMap(({ x, y }) => [
      { x: x - half, y },
      { x: x + half, y },
    ]);
  let last = { x: from.x + BOX_WIDTH / 2 + half, y: row };
  let path = `M${last.x},${last.y}`;
  for (const next of [...crossings, { x: to.x + BOX_WIDTH / 2 - half, y: head }]) {
    const middle = (last.x + next.x) / 2;
    path += ` C${middle},${last.y} ${middle},${next.y} ${next.x},${next.y}`;
    last = next;
  }
  return path;
}
