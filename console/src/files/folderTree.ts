import type { Folder } from "plinth-sdk";
import { useServer } from "../app/queries";

export function useFolders() {
  return useServer(["folders"], ({ files }, call) => files.folders.getFullList({ ...call, sort: "name" }));
}

/** The folder and those that it lies in, outermost first. */
export function trailTo(id: string | null, folders: Folder[]): Folder[] {
  const folder = folders.find((other) => other.id === id);
  // Leaving it out of the search for its parent ends a cycle.
  return folder
    ? [
        ...trailTo(
          folder.parent,
          folders.filter((other) => other !== folder),
        ),
        folder,
      ]
    : [];
}
