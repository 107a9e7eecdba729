import { useState, type ReactNode } from "react";

export function DropZone({ onDrop, children }: { onDrop: (files: File[]) => void; children: ReactNode }) {
  const [active, setActive] = useState(false);
  return (
    <div
      className={active ? "drop-zone active" : "drop-zone"}
      onDragOver={(event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        setActive(true);
      }}
      onDragLeave={() => setActive(false)}
      onDrop={(event) => {
        if (!active) return;
        event.preventDefault();
        setActive(false);
        onDrop([...event.dataTransfer.files]);
      }}
    >
      {children}
    </div>
  );
}
