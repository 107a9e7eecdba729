import { useState } from "react";
import { useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { CodeField } from "../ui/editor/CodeField";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";
import { Loaded } from "../ui/Loaded";

export function GenerateDialog({ onClose }: { onClose: () => void }) {
  const { migrations } = usePlinth().settings;
  const [name, setName] = useState("");
  const preview = useServer(["next migration"], (_, call) => migrations.generate(undefined, call), {
    gcTime: 0,
    staleTime: "static",
  });
  return (
    <FormDialog shape="wide" title="Generate a migration" save={() => migrations.save({ name })} onClose={onClose}>
      <TextField
        label="Name"
        required
        placeholder="What it changes"
        hint="It is saved as applied, since this database has the changes already."
        value={name}
        onChange={setName}
      />
      <Loaded query={preview}>
        {({ yaml }) => <CodeField label="Changes since the last migration" language="yaml" value={yaml} />}
      </Loaded>
    </FormDialog>
  );
}
