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
import type { ColumnType } from "plinth-sdk";
import type { Field } from "../fields";

/** Every column type, in the order in which the designer offers them. */
const COLUMN_ICONS: Record<ColumnType, LucideIcon> = {
  varchar: Type,
  text: Type,
  richtext: Type,
  code: Code,
  int: Hash,
  bigint: Hash,
  decimal: Hash,
  float: Hash,
  boolean: ToggleLeft,
  date: Calendar,
  datetime: Calendar,
  timestamp: Calendar,
  enum: List,
  "array-select": List,
  json: Braces,
  "simple-json": Braces,
  uuid: FingerprintPattern,
  file: Paperclip,
  vector: Move3d,
};

export const COLUMN_TYPES = Object.keys(COLUMN_ICONS) as ColumnType[];

const ICONS: Record<Field["type"] | "key", LucideIcon> = {
  ...COLUMN_ICONS,
  key: KeyRound,
  password: KeyRound,
  "to-one": Link2,
  "to-many": Link2,
};

export function TypeIcon({ type }: { type: keyof typeof ICONS }) {
  const Icon = ICONS[type];
  return <Icon className="muted" />;
}
