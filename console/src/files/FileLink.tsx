import { href } from "../app/address";
import { useServer } from "../app/queries";
import { Preview } from "./Preview";

/** The file that a record's column holds. */
export function FileLink({ id }: { id: string }) {
  const file = useServer(["file", id], ({ files }, call) => files.get(id, call)).data;
  if (!file) return <code className="muted">{id.slice(0, 8)}…</code>;
  return (
    <a className="file-link" href={href(["files"], { folder: file.folder, file: id })}>
      <Preview key={id} file={file} />
      <span className="clipped">{file.filename}</span>
    </a>
  );
}
