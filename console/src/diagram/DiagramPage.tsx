import { Maximize, Network, ZoomIn, ZoomOut } from "lucide-react";
import type { Table } from "plinth-sdk";
import { useMemo, useRef, useState } from "react";
import { useTables } from "../app/catalog";
import { Designer } from "../designer/Designer";
import { IconButton } from "../ui/Button";
import { Empty } from "../ui/Empty";
import { Loaded } from "../ui/Loaded";
import { PageFrame } from "../ui/Page";
import "./diagram.css";
import { layOut } from "./layout";
import { TableBox } from "./TableBox";

const ZOOM_STEP = 1.25;

export function DiagramPage() {
  const tables = useTables();
  const canvas = useRef<HTMLDivElement>(null);
  /** Undefined while the diagram fits the page. */
  const [width, setWidth] = useState<number>();
  const [designed, setDesigned] = useState<Table>();
  const zoom = (factor: number) => setWidth((canvas.current?.querySelector("svg")?.clientWidth ?? 0) * factor);

  const actions = (
    <>
      <IconButton label="Zoom out" icon={ZoomOut} onClick={() => zoom(1 / ZOOM_STEP)} />
      <IconButton label="Zoom in" icon={ZoomIn} onClick={() => zoom(ZOOM_STEP)} />
      <IconButton label="Fit the page" icon={Maximize} onClick={() => setWidth(undefined)} />
    </>
  );

  return (
    <PageFrame
      title="Diagram"
      description="An arrow leads to the table that a relation refers to; a dashed one is many-to-many. Choose a table to design it."
      actions={actions}
    >
      <Loaded query={tables}>
        {(all) =>
          all.every((table) => table.isSystem) ? (
            <Empty icon={Network} title="No tables yet">
              They show here, with their relations.
            </Empty>
          ) : (
            <div
              ref={canvas}
              className="diagram"
              onPointerMove={({ buttons, pointerType, currentTarget, movementX, movementY }) => {
                if (buttons === 1 && pointerType === "mouse") currentTarget.scrollBy(-movementX, -movementY);
              }}
            >
              <Drawing tables={all} width={width} onOpen={setDesigned} />
            </div>
          )
        }
      </Loaded>
      {designed && <Designer table={designed} onClose={() => setDesigned(undefined)} />}
    </PageFrame>
  );
}

function Drawing({
  tables,
  width,
  onOpen,
}: {
  tables: Table[];
  width: number | undefined;
  onOpen: (table: Table) => void;
}) {
  const diagram = useMemo(() => layOut(tables), [tables]);
  const [pointed, setPointed] = useState<string>();
  return (
    <svg
      className={width ? undefined : "fitted"}
      role="group"
      aria-label="The tables and their relations"
      viewBox={`0 0 ${diagram.width} ${diagram.height}`}
      width={width ?? diagram.width}
    >
      <marker
        id="arrow-head"
        viewBox="0 0 8 8"
        refX={8}
        refY={4}
        markerWidth={8}
        markerHeight={8}
        markerUnits="userSpaceOnUse"
        orient="auto"
      >
        <path d="M0,0 L8,4 L0,8z" />
      </marker>
      {diagram.arrows.map(({ from, field, path }) => (
        <path
          key={field.relation.id}
          d={path}
          className={`arrow ${field.type}`}
          markerEnd="url(#arrow-head)"
          data-pointed={from.name === pointed || field.relation.targetTable === pointed}
        />
      ))}
      {diagram.boxes.map((box) => (
        <TableBox key={box.table.id} box={box} onOpen={() => onOpen(box.table)} onPoint={setPointed} />
      ))}
    </svg>
  );
}
