import { stringifyJson, type Column } from "plinth-sdk";
import { hrefIn } from "../../app/address";
import { usePlinth } from "../../app/server";
import { FileLink } from "../../files/FileLink";
import { Badge } from "../../ui/Badge";
import { formatNumber } from "../../ui/format";
import { Time } from "../../ui/Time";
import { asText } from "../../ui/typed";
import type { Field, RelationField } from "../fields";
import { linkedIds, type Labels } from "../related";

export const LABELS_IN_A_CELL = 2;

const LONGEST_TEXT = 300;

/** Null where no page opens a record. */
const SYSTEM_PAGES: Partial<Record<string, string[] | null>> = {
  user_definition: ["accounts", "users"],
  role_definition: ["accounts", "roles"],
  file_definition: null,
  folder_definition: null,
  hook_definition: null,
  route_definition: null,
};

export function Cell({ field, value, labels }: { field: Field; value: unknown; labels?: Labels }) {
  if (value == null)
    return (
      <span className="muted" title="null">
        –
      </span>
    );
  switch (field.type) {
    case "to-one":
    case "to-many":
      return <Links field={field} ids={linkedIds(value)} labels={labels} />;
    case "boolean":
      return <Badge tone={value === true ? "good" : undefined}>{asText(value)}</Badge>;
    case "enum":
    case "array-select":
      return (
        <div className="row">
          {linkedIds(value).map((choice) => (
            <Badge key={choice}>{choice}</Badge>
          ))}
        </div>
      );
    case "datetime":
    case "timestamp":
      return <Time value={asText(value)} />;
    case "decimal":
      return withScale(asText(value), field.column);
    case "file":
      return <FileLink id={asText(value)} />;
    case "json":
    case "simple-json":
      return <code>{stringifyJson(value).slice(0, LONGEST_TEXT)}</code>;
    case "uuid":
    case "code":
      return <code>{asText(value).slice(0, LONGEST_TEXT)}</code>;
    default:
      return asText(value).slice(0, LONGEST_TEXT);
  }
}

function Links({ field: { relation }, ids, labels }: { field: RelationField; ids: string[]; labels?: Labels }) {
  const plinth = usePlinth();
  const { targetDatabase = plinth.database, targetTable } = relation;
  const page = Object.hasOwn(SYSTEM_PAGES, targetTable) ? SYSTEM_PAGES[targetTable] : ["tables", targetTable];
  return (
    <div className="row">
      {ids.slice(0, LABELS_IN_A_CELL).map((id) => (
        <a
          key={id}
          className="badge info"
          tabIndex={-1}
          title={`${targetTable} ${id}`}
          href={page ? hrefIn(targetDatabase, page, { record: id }) : undefined}
        >
          <span className="clipped">{labels?.get(id)?.slice(0, LONGEST_TEXT) ?? id}</span>
        </a>
      ))}
      {ids.length > LABELS_IN_A_CELL && <small className="muted">+{formatNumber(ids.length - LABELS_IN_A_CELL)}</small>}
    </div>
  );
}

/** Puts back the zeros that a number drops, so that a column of prices lines up. */
function withScale(digits: string, { options }: Column): string {
  const scale = Array.isArray(options) ? undefined : options?.scale;
  const [whole, fraction = ""] = digits.split(".");
  return scale && !/e/i.test(digits) ? `${whole ?? ""}.${fraction.padEnd(scale, "0")}` : digits;
}
