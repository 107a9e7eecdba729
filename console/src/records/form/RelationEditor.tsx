import { Link2 } from "lucide-react";
import { useState } from "react";
import { PAGED, useServer } from "../../app/queries";
import { Button } from "../../ui/Button";
import { Chip } from "../../ui/Choices";
import { formatNumber } from "../../ui/format";
import type { RelationField } from "../fields";
import { readLabels } from "../related";
import { RecordPicker } from "./RecordPicker";

interface Props {
  field: RelationField;
  value: string[];
  onChange: (ids: string[]) => void;
}

const SHOWN = 30;

export function RelationEditor({ field: { relation, type }, value, onChange }: Props) {
  const [picking, setPicking] = useState(false);
  const shown = value.slice(-SHOWN);
  const labels = useServer(["labels", relation.id, shown], (plinth) => readLabels(plinth, relation, shown), PAGED).data;
  const without = (id: string) => value.filter((other) => other !== id);

  function pick(id: string) {
    if (type === "to-many") {
      onChange(value.includes(id) ? without(id) : [...value, id]);
    } else {
      onChange([id]);
      setPicking(false);
    }
  }

  return (
    <div className="row wrap">
      {value.length > SHOWN && <span className="muted">{formatNumber(value.length - SHOWN)} others, and</span>}
      {shown.map((id) => (
        <Chip key={id} text={labels?.get(id) ?? id} onRemove={() => onChange(without(id))} />
      ))}
      <Button icon={Link2} onClick={() => setPicking(true)}>
        Choose
      </Button>
      {picking && <RecordPicker relation={relation} chosen={value} onPick={pick} onClose={() => setPicking(false)} />}
    </div>
  );
}
