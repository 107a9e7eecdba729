import { Download, Link2 } from "lucide-react";
import type { FileRecord } from "plinth-sdk";
import { useState } from "react";
import { useServer } from "../app/queries";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { CodeBlock } from "../ui/CodeBlock";
import { DeleteButton } from "../ui/DeleteButton";
import { Dialog } from "../ui/Dialog";
import { Facts } from "../ui/Facts";
import { Checkbox, SelectField, TextField } from "../ui/fields";
import { formatBytes } from "../ui/format";
import { FormDialog } from "../ui/FormDialog";
import { Loaded } from "../ui/Loaded";
import { Time } from "../ui/Time";
import { useDraft } from "../ui/useDraft";
import { trailTo, useFolders } from "./folderTree";
import { addressOf, Preview } from "./Preview";

export function FileDialog({ id, onClose }: { id: string; onClose: () => void }) {
  const file = useServer(["open file", id], ({ files }, call) => files.get(id, call), {
    gcTime: 0,
    staleTime: "static",
  });
  if (file.data) return <FileForm file={file.data} onClose={onClose} />;
  return (
    <Dialog title="Loading the file" shape="drawer" onClose={onClose}>
      <Loaded query={file}>{() => null}</Loaded>
    </Dialog>
  );
}

function FileForm({ file, onClose }: { file: FileRecord; onClose: () => void }) {
  const plinth = usePlinth();
  const folders = useFolders().data ?? [];
  const { values, bind, dirty } = useDraft({
    filename: file.filename,
    folder: file.folder ?? "",
    isPublic: file.isPublic,
  });
  const [address, setAddress] = useState(file.isPublic ? plinth.files.url(file.id) : undefined);
  const paths = folders.map(
    ({ id }) =>
      [
        id,
        trailTo(id, folders)
          .map(({ name }) => name)
          .join(" / "),
      ] as const,
  );

  async function saveToDisk() {
    Object.assign(document.createElement("a"), {
      href: await addressOf(plinth, file.id, { download: true }),
      download: "",
    }).click();
  }

  return (
    <FormDialog
      shape="drawer"
      title={file.filename}
      dirty={dirty}
      onClose={onClose}
      save={() => plinth.files.update(file.id, { ...values, folder: values.folder || null })}
      otherActions={
        <DeleteButton
          what={file.filename}
          consequence="Columns that hold it are cleared. This cannot be undone."
          run={() => plinth.files.delete(file.id).then(onClose)}
        />
      }
    >
      <Preview file={file} large />
      <Facts
        facts={{
          Type: file.mimetype,
          Size: formatBytes(Number(file.filesize)),
          Uploaded: <Time value={file.createdAt} />,
          Id: <code>{file.id}</code>,
        }}
      />
      <div className="row">
        <ActionButton icon={Download} label="Download" run={saveToDisk} />
        {!file.isPublic && (
          <ActionButton
            icon={Link2}
            label="Make a link for an hour"
            run={async () => setAddress((await plinth.files.sign(file.id)).url)}
          />
        )}
      </div>
      {address && <CodeBlock label="Address" text={address} />}
      <TextField label="Name" required {...bind("filename")} />
      <SelectField label="Folder" options={[["", "None"], ...paths]} {...bind("folder")} />
      <Checkbox label="Public: anyone with its address may read it" {...bind("isPublic")} />
    </FormDialog>
  );
}
