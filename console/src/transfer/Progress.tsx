/** `share` is from 0 to 1, and absent when the end is not known. */
export function Progress({ text, share }: { text: string; share?: number }) {
  return (
    <div role="status">
      <progress aria-label={text} value={share} />
      <small className="muted">{text}</small>
    </div>
  );
}
