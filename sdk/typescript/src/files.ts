import type * as api from "./api.js";
import { download, type DownloadOptions } from "./http/download.js";
import { asQuery, type CallOptions, type Key, path, patient, queryString } from "./http/request.js";
import { Routes } from "./http/resource.js";
import type { Transport } from "./http/transport.js";
import type { Realtime } from "./realtime/realtime.js";
import { Collection } from "./records/collection.js";
import type { AnyRecord, TypesOf } from "./records/shapes.js";

export type FileRecord = api.FileRecord & AnyRecord;

export interface Folder extends AnyRecord {
  id: string;
  name: string;
  parent: string | null;
}

export interface FileDetails extends Omit<api.FileChanges, "folder"> {
  folder?: Key | null | undefined;
}

export interface AssetOptions {
  /** Makes a browser save the file. */
  download?: boolean | undefined;
  width?: number | undefined;
  height?: number | undefined;
  fit?: "cover" | "contain" | "fill" | "inside" | "outside" | undefined;
  format?: "jpeg" | "png" | "webp" | undefined;
  quality?: number | undefined;
  rotate?: number | undefined;
}

export class Files extends Routes {
  /** For listing, filtering and subscribing. */
  readonly records: Collection<TypesOf<FileRecord>>;
  readonly folders: Collection<TypesOf<Folder>>;

  constructor(transport: Transport, realtime: Realtime) {
    super(transport);
    this.records = new Collection("file_definition", transport, realtime);
    this.folders = new Collection("folder_definition", transport, realtime);
  }

  /** A `File` brings its name. In Node, `fs.openAsBlob` gives a file without reading it into memory. */
  upload(file: Blob, { filename, folder, isPublic, ...options }: FileDetails & CallOptions = {}): Promise<FileRecord> {
    const content = new FormData();
    const name = filename ?? (file as Partial<File>).name;
    for (const [field, value] of Object.entries({ filename: name, folder, isPublic })) {
      if (value !== undefined && value !== null) {
        content.append(field, value.toString());
      }
    }
    content.append("file", file, name ?? "file");
    return this.transport.send("POST", "/api/files", patient({ ...options, content }));
  }

  get(id: string, options?: CallOptions): Promise<FileRecord> {
    return this.transport.send("GET", path`/api/files/${id}`, options);
  }

  update(id: string, changes: FileDetails, options?: CallOptions): Promise<FileRecord> {
    return this.transport.send("PATCH", path`/api/files/${id}`, { ...options, body: changes });
  }

  delete(id: string, options?: CallOptions): Promise<void> {
    return this.transport.send("DELETE", path`/api/files/${id}`, options);
  }

  /** Take the bytes with `.blob()` or `.text()`, or stream the `.body`. */
  download(id: string, { onProgress, ...options }: AssetOptions & DownloadOptions = {}): Promise<Response> {
    return download(this.transport, path`/api/assets/${id}`, { ...asQuery(options), onProgress });
  }

  /** The address of a public file. */
  url(id: string, options: AssetOptions = {}): string {
    return this.transport.target.url + path`/api/assets/${id}` + queryString({ ...options });
  }

  /** An address of a private file that needs no token, and lasts `expiresIn` seconds (3,600). */
  async sign(id: string, { expiresIn, ...options }: AssetOptions & CallOptions & { expiresIn?: number } = {}) {
    const { query, ...call } = asQuery(options);
    const { url, expiresAt } = await this.transport.send<api.SignedUrl>("POST", path`/api/files/${id}/sign`, {
      ...call,
      body: { expiresIn } satisfies api.SignRequest,
    });
    const origin = url.startsWith("/") ? this.transport.target.url : "";
    return { url: origin + url + queryString(query).replace("?", "&"), expiresAt };
  }
}
