import { useRef, useState } from "react";
import { refresh } from "../app/queries";
import { usePlinth } from "../app/server";
import { formatBytes } from "../ui/format";
import { toast } from "../ui/Toasts";

/** Uploads files one after another. One that is refused does not stop the rest. */
export function useUploads(folder: string | null) {
  const plinth = usePlinth();
  const queue = useRef(Promise.resolve());
  const [waiting, setWaiting] = useState<File[]>([]);

  async function send(file: File) {
    try {
      await plinth.files.upload(file, { folder });
      toast(`Uploaded ${file.name}.`);
      await refresh(plinth, ["files"]);
    } catch (error) {
      toast(`${file.name}: ${(error as Error).message}`, "bad");
    }
    setWaiting((files) => files.slice(1));
  }

  function upload(files: File[]) {
    setWaiting((earlier) => [...earlier, ...files]);
    for (const file of files) queue.current = queue.current.then(() => send(file));
  }

  const [first, ...rest] = waiting;
  const more = rest.length > 0 ? `, and then ${rest.length} more` : "";
  return { upload, progress: first && { text: `Uploading ${first.name} (${formatBytes(first.size)})${more}…` } };
}
