import { FolderOpen, SearchX } from "lucide-react";
import { filter } from "plinth-sdk";
import { useState } from "react";
import { changeQuery } from "../app/address";
import { PAGED, useServer } from "../app/queries";
import { useLiveUpdates } from "../records/useLiveUpdates";
import { Empty } from "../ui/Empty";
import { formatBytes } from "../ui/format";
import { Paged } from "../ui/Paged";
import { Preview } from "./Preview";

const PER_PAGE = 30;

export function FileCards({ folder, words }: { folder: string | null; words: string }) {
  const [page, setPage] = useState(1);
  const wanted = words ? filter`filename ~ ${words}` : filter`folder = ${folder}`;
  const files = useServer(
    ["files", wanted, page],
    (plinth, call) => plinth.files.records.getList(page, PER_PAGE, { ...call, filter: wanted, sort: "-createdAt" }),
    PAGED,
  );
  useLiveUpdates("file_definition", ["files"]);

  const none = words ? (
    <Empty icon={SearchX} title="No file has that name" />
  ) : (
    <Empty icon={FolderOpen} title="No files here yet">
      Upload some, or drop them on this page.
    </Empty>
  );
  return (
    <Paged query={files} onTurn={setPage}>
      {(items) =>
        items.length === 0 ? (
          none
        ) : (
          <div className="file-cards">
            {items.map((file) => (
              <button
                key={file.id}
                type="button"
                className="plain file-card"
                onClick={() => changeQuery({ file: file.id })}
              >
                <Preview file={file} />
                <div>
                  <div className="clipped">{file.filename}</div>
                  <small className="muted">
                    {formatBytes(Number(file.filesize))} · {file.isPublic ? "public" : "private"}
                  </small>
                </div>
              </button>
            ))}
          </div>
        )
      }
    </Paged>
  );
}
