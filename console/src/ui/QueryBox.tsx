import { Search, type LucideIcon } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import { Input } from "./fields";

interface Props {
  label: string;
  value: string;
  onChange: (value: string) => void;
  placeholder?: string;
  icon?: LucideIcon;
  /** Waits for Enter, for text that means nothing until it is whole. Otherwise a pause in typing is enough. */
  onEnterOnly?: boolean;
}

const PAUSE_MS = 200;

export function QueryBox({ label, value, onChange, placeholder = label, icon: Icon = Search, onEnterOnly }: Props) {
  const [typed, setTyped] = useState(value);
  const [applied, setApplied] = useState(value);
  if (applied !== value) {
    setApplied(value);
    setTyped(value);
  }

  const apply = useEffectEvent(onChange);
  useEffect(() => {
    if (typed === value || (onEnterOnly && typed !== "")) return;
    const timer = setTimeout(() => apply(typed), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed, value, onEnterOnly]);

  return (
    <div className="query-box">
      <Icon />
      <Input
        type="search"
        aria-label={label}
        placeholder={placeholder}
        value={typed}
        onChange={setTyped}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          onChange(typed);
        }}
      />
    </div>
  );
}
