import { ChevronRight, Folder, Pencil, Trash2 } from "lucide-react";
import { Fragment, useState } from "react";
import { go, href } from "../app/address";
import { usePlinth } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { IconButton } from "../ui/Button";
import { Problem } from "../ui/Notice";
import { confirmDeletion } from "../ui/Questions";
import { FolderDialog } from "./FolderDialog";
import { trailTo, useFolders } from "./folderTree";

const into = (folder: string | null) => href(["files"], { folder });

/** The way to the present folder, and the folders in it. */
export function Folders({ current }: { current: string | null }) {
  const { files } = usePlinth();
  const { data: folders = [], error } = useFolders();
  const [renaming, setRenaming] = useState(false);
  const trail = trailTo(current, folders);
  const here = trail.at(-1);

  async function remove(id: string, parent: string | null) {
    await confirmDeletion("this folder", "It must be empty.");
    await files.folders.delete(id);
    go(into(parent));
  }

  if (folders.length === 0) return <Problem error={error} />;
  return (
    <nav className="stack tight" aria-label="Folders">
      <div className="row wrap" hidden={!here}>
        <a href={into(null)}>Files</a>
        {trail.map(({ id, name }) => (
          <Fragment key={id}>
            <ChevronRight className="muted" />
            <a href={into(id)}>{name}</a>
          </Fragment>
        ))}
        {here && <IconButton label="Rename this folder" icon={Pencil} onClick={() => setRenaming(true)} />}
        {here && (
          <ActionButton iconOnly label="Delete this folder" icon={Trash2} run={() => remove(here.id, here.parent)} />
        )}
      </div>
      <div className="row wrap">
        {folders
          .filter(({ parent }) => parent === current)
          .map(({ id, name }) => (
            <a key={id} className="button" href={into(id)}>
              <Folder /> {name}
            </a>
          ))}
      </div>
      {here && renaming && <FolderDialog folder={here} parent={here.parent} onClose={() => setRenaming(false)} />}
    </nav>
  );
}
