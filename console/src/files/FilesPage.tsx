import { FolderPlus, Settings2 } from "lucide-react";
import { useState } from "react";
import { changeQuery, useAddress } from "../app/address";
import { useTables } from "../app/catalog";
import { Designer } from "../designer/Designer";
import { Progress } from "../transfer/Progress";
import { Button } from "../ui/Button";
import { FileButton } from "../ui/FileButton";
import { Page } from "../ui/Page";
import { QueryBox } from "../ui/QueryBox";
import { DropZone } from "./DropZone";
import { FileCards } from "./FileCards";
import { FileDialog } from "./FileDialog";
import { FolderDialog } from "./FolderDialog";
import { Folders } from "./Folders";
import { useUploads } from "./useUploads";

export function FilesPage() {
  const { query } = useAddress();
  const [folder, openFile, words] = [query.get("folder"), query.get("file"), query.get("search") ?? ""];
  const table = useTables().data?.find(({ name }) => name === "file_definition");
  const { upload, progress } = useUploads(folder);
  const [opened, setOpened] = useState<"rules" | "folder">();
  const close = () => setOpened(undefined);

  const actions = (
    <>
      <Button icon={Settings2} onClick={() => setOpened("rules")}>
        Rules
      </Button>
      <Button icon={FolderPlus} onClick={() => setOpened("folder")}>
        New folder
      </Button>
      <FileButton tone="primary" multiple onChoose={(_, files) => upload(files)}>
        Upload
      </FileButton>
    </>
  );

  return (
    <>
      <DropZone onDrop={upload}>
        <Page
          title="Files"
          description="Drop files here to upload them. They are private until you say otherwise."
          actions={actions}
        >
          <div className="row">
            <QueryBox label="Find a file in any folder" value={words} onChange={(search) => changeQuery({ search })} />
          </div>
          {progress && <Progress {...progress} />}
          {!words && <Folders current={folder} />}
          <FileCards key={`${folder ?? ""} ${words}`} folder={folder} words={words} />
        </Page>
      </DropZone>
      {openFile && <FileDialog key={openFile} id={openFile} onClose={() => changeQuery({ file: null })} />}
      {opened === "folder" && <FolderDialog parent={folder} onClose={close} />}
      {opened === "rules" && table && <Designer table={table} firstTab="Rules" onClose={close} />}
    </>
  );
}
