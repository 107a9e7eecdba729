import { File, FileImage, FileMusic, FilePlay, FileText, type LucideIcon } from "lucide-react";
import type { AssetOptions, FileRecord, Plinth } from "plinth-sdk";
import { useState } from "react";
import { useServer } from "../app/queries";
import "./files.css";

const RESIZABLE = /^image\/(jpeg|png|gif|webp)$/;
const ICONS: Partial<Record<string, LucideIcon>> = {
  image: FileImage,
  audio: FileMusic,
  video: FilePlay,
  text: FileText,
};
const THUMBNAIL = { width: 360, height: 240, fit: "cover" } as const;

/** Half the life of a signed address. */
const RESIGN_AFTER_MS = 30 * 60_000;

/** An address that needs no token. It is on this page's origin, which the server's PUBLIC_URL need not be. */
export async function addressOf({ files }: Plinth, id: string, options: AssetOptions = {}): Promise<string> {
  const { url } = await files.sign(id, options);
  return files.url(id) + new URL(url).search;
}

/** A thumbnail, or the file itself if `large`. What a browser cannot show safely gets an icon. */
export function Preview({ file, large = false }: { file: FileRecord; large?: boolean }) {
  const [kind = ""] = file.mimetype.split("/");
  const [broken, setBroken] = useState(false);
  const shown = !broken && (kind === "image" || (large && (kind === "audio" || kind === "video")));
  const options = !large && RESIZABLE.test(file.mimetype) ? THUMBNAIL : {};
  const source = useServer(["preview", file.id, options], (plinth) => addressOf(plinth, file.id, options), {
    enabled: shown,
    staleTime: "static",
    refetchInterval: RESIGN_AFTER_MS,
  }).data;
  const media = { src: source, onError: () => setBroken(true) };
  const Icon = ICONS[kind] ?? File;
  return (
    <span className={large ? "preview large" : "preview"}>
      {!shown || !source ? (
        <Icon />
      ) : kind === "image" ? (
        <img {...media} alt="" loading="lazy" />
      ) : kind === "video" ? (
        <video {...media} controls />
      ) : (
        <audio {...media} controls />
      )}
    </span>
  );
}
