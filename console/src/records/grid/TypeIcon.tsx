import {
  Braces,
  Calendar,
  Code,
  FingerprintPattern,
  Hash,
  KeyRound,
  Link2,
  List,
  Move3d,
  Paperclip,
  ToggleLeft,
  Type,
  type LucideIcon,
} from "lucide-react";
import type { Field } from "../fields";

const ICONS: Record<Field["type"] | "key", LucideIcon> = {
  key: KeyRound,
  password: KeyRound,
  int: Hash,
  bigint: Hash,
  float: Hash,
  decimal: Hash,
  boolean: ToggleLeft,
  varchar: Type,
  text: Type,
  richtext: Type,
  code: Code,
  uuid: FingerprintPattern,
  date: Calendar,
  datetime: Calendar,
  timestamp: Calendar,
  enum: List,
  "array-select": List,
  json: Braces,
  "simple-json": Braces,
  file: Paperclip,
  vector: Move3d,
  "to-one": Link2,
  "to-many": Link2,
};

export function TypeIcon({ type }: { type: keyof typeof ICONS }) {
  const Icon = ICONS[type];
  return <Icon className="muted" />;
}
