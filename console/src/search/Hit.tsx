import { Sparkles } from "lucide-react";
import type { AnyRecord, SearchHit, Table } from "plinth-sdk";
import { href } from "../app/address";
import { idOf, labelColumn, labelOf, TEXT_TYPES } from "../records/fields";
import { IconButton } from "../ui/Button";
import { asText } from "../ui/typed";

const LONGEST_TEXT = 240;
const NAMED_ENTITIES: Partial<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"' };

interface Props {
  table: Table;
  hit: SearchHit<AnyRecord>;
  onSimilar: ((id: string) => void) | undefined;
}

export function Hit({ table, hit: { record, score, distance, highlights = {} }, onSimilar }: Props) {
  const id = idOf(table, record);
  const label = labelColumn(table) ?? "";
  const others = table.columns
    .filter(({ name, type }) => name !== label && TEXT_TYPES.includes(type))
    .map(({ name }) => name);
  const detail = others.find((name) => highlights[name]) ?? others.find((name) => record[name]);
  const text = (name: string, plain: string) =>
    highlights[name] ? <Passage escaped={highlights[name]} /> : plain.slice(0, LONGEST_TEXT);
  return (
    <li className="row">
      <div className="grow">
        <p>
          <a href={href(["tables", table.name], { record: id })}>{text(label, labelOf(table, record))}</a>
        </p>
        {detail && <p className="muted">{text(detail, asText(record[detail]))}</p>}
      </div>
      <small className="muted">
        score {score.toFixed(3)}
        {distance !== null && ` · distance ${distance.toFixed(3)}`}
      </small>
      {onSimilar && <IconButton label="Find similar records" icon={Sparkles} onClick={() => onSimilar(id)} />}
    </li>
  );
}

/** The server sends escaped HTML with marks. It is taken apart as text, and never given to an HTML parser. */
function Passage({ escaped }: { escaped: string }) {
  return escaped
    .split(/<\/?mark>/)
    .map((part, index) => (index % 2 === 1 ? <mark key={index}>{unescaped(part)}</mark> : unescaped(part)));
}

function unescaped(text: string): string {
  return text.replace(/&(#?)(\w+);/g, (entity, numeric: string, name: string) =>
    numeric ? String.fromCodePoint(Number(name.replace(/^x/i, "0x"))) : (NAMED_ENTITIES[name] ?? entity),
  );
}
