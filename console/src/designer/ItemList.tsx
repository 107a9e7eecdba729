import { ChevronDown, ChevronUp, Plus, Trash2 } from "lucide-react";
import { Fragment, useState, type ReactNode } from "react";
import { Button, IconButton } from "../ui/Button";
import { Section } from "../ui/Page";

export interface ItemProps<Value> {
  item: Value;
  change: (changes: Partial<Value>) => void;
  remove: () => void;
}

interface ListProps<Value> {
  title: string;
  description?: string;
  addLabel: string;
  create: () => Value;
  value: Value[];
  onChange: (items: Value[]) => void;
  children: (props: ItemProps<Value>) => ReactNode;
}

/** A list that the user adds to, edits and removes from. */
export function ItemList<Value extends { key: string }>({
  addLabel,
  create,
  value,
  onChange,
  children,
  ...section
}: ListProps<Value>) {
  return (
    <Section {...section}>
      {value.map((item, index) => (
        <Fragment key={item.key}>
          {children({
            item,
            change: (changes) => onChange(value.with(index, { ...item, ...changes })),
            remove: () => onChange(value.toSpliced(index, 1)),
          })}
        </Fragment>
      ))}
      <div>
        <Button icon={Plus} onClick={() => onChange([...value, create()])}>
          {addLabel}
        </Button>
      </div>
    </Section>
  );
}

interface CardProps {
  label: string;
  /** The line that always shows. */
  summary: ReactNode;
  onRemove: (() => void) | undefined;
  startsOpen?: boolean;
  children?: ReactNode;
}

export function ItemCard({ label, summary, onRemove, startsOpen = false, children }: CardProps) {
  const [toggled, setToggled] = useState<boolean>();
  const open = toggled ?? startsOpen;
  return (
    <div className="design-item" role="group" aria-label={label}>
      <div className="row">
        {summary}
        {children && (
          <IconButton
            label="Settings"
            aria-expanded={open}
            icon={open ? ChevronUp : ChevronDown}
            onClick={() => setToggled(!open)}
          />
        )}
        <IconButton label="Remove" icon={Trash2} disabled={!onRemove} onClick={onRemove} />
      </div>
      {open && children && <div className="stack">{children}</div>}
    </div>
  );
}
