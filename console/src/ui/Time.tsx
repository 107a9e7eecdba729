/** An instant in UTC, as the server keeps it and as filters read it. The tooltip has the local time. */
export function Time({ value }: { value: string | null | undefined }) {
  if (!value) return <span className="muted">–</span>;
  const [day, time = ""] = value.split("T");
  return (
    <time dateTime={value} title={`${value}\n${new Date(value).toLocaleString()} in your time zone`}>
      {day} <span className="muted">{time.slice(0, 8).replace("Z", "")}</span>
    </time>
  );
}
