import { Trash2 } from "lucide-react";
import { ActionButton } from "./ActionButton";
import { confirmDeletion } from "./Questions";

interface Props {
  what: string;
  consequence?: string;
  iconOnly?: boolean;
  run: () => Promise<unknown>;
}

export function DeleteButton({ what, consequence, iconOnly, run }: Props) {
  return (
    <ActionButton
      tone="quiet"
      icon={Trash2}
      label="Delete"
      iconOnly={iconOnly}
      done="Deleted."
      run={() => confirmDeletion(what, consequence).then(run)}
    />
  );
}
