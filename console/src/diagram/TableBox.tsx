import { BOX_WIDTH, HEAD_HEIGHT, ROW_HEIGHT, type Box } from "./layout";

interface Props {
  box: Box;
  onOpen: () => void;
  onPoint: (table: string | undefined) => void;
}

const PADDING = 10;

/** SVG cannot cut text to a width. */
const shortened = (text: string, most: number) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

export function TableBox({ box: { table, fields, x, y, height }, onOpen, onPoint }: Props) {
  const point = () => onPoint(table.name);
  const leave = () => onPoint(undefined);
  return (
    <g
      className="table-box"
      transform={`translate(${x} ${y})`}
      role="button"
      tabIndex={0}
      aria-label={`Design ${table.name}`}
      onClick={onOpen}
      onPointerEnter={point}
      onPointerLeave={leave}
      onFocus={point}
      onBlur={leave}
      onKeyDown={(event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        onOpen();
      }}
    >
      <rect width={BOX_WIDTH} height={height} rx={8} />
      <line x2={BOX_WIDTH} y1={HEAD_HEIGHT} y2={HEAD_HEIGHT} />
      <text className="table-name" x={PADDING} y={20}>
        {shortened(table.name, 22)}
      </text>
      {fields.map((field, index) => {
        const baseline = HEAD_HEIGHT + (index + 1) * ROW_HEIGHT - 3;
        const type = shortened("relation" in field ? field.relation.targetTable : field.type, 15);
        const role = "relation" in field ? "relation" : "column" in field && field.column.isPrimary ? "key" : undefined;
        return (
          <g key={field.name}>
            <title>{field.name}</title>
            <text className={role} x={PADDING} y={baseline}>
              {shortened(field.name, 26 - type.length)}
            </text>
            <text className="type" x={BOX_WIDTH - PADDING} y={baseline}>
              {type}
            </text>
          </g>
        );
      })}
    </g>
  );
}
