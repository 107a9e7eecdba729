import type { Folder } from "plinth-sdk";
import { useState } from "react";
import { usePlinth } from "../app/server";
import { TextField } from "../ui/fields";
import { FormDialog } from "../ui/FormDialog";

export function FolderDialog({
  folder,
  parent,
  onClose,
}: {
  folder?: Folder;
  parent: string | null;
  onClose: () => void;
}) {
  const { folders } = usePlinth().files;
  const [name, setName] = useState(folder?.name ?? "");
  const save = () => (folder ? folders.update(folder.id, { name }) : folders.create({ name, parent }));
  return (
    <FormDialog title={folder ? "Rename the folder" : "New folder"} save={save} onClose={onClose}>
      <TextField label="Name" required value={name} onChange={setName} />
    </FormDialog>
  );
}
