import { asText } from "./typed";

/** How a run or a step ended: its error, or else its result. */
export function Outcome({ error, result }: { error: string | null; result?: unknown }) {
  return error ? <span className="danger-text">{error}</span> : <code>{asText(result)}</code>;
}
