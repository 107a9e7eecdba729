import { Copy } from "lucide-react";
import { useRef } from "react";
import { IconButton } from "./Button";
import { toast } from "./Toasts";

export function CodeBlock({ label, text }: { label: string; text: string }) {
  const block = useRef<HTMLPreElement>(null);
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      toast("Copied.");
    } catch {
      // A page that came over plain HTTP from another machine has no clipboard.
      if (block.current) getSelection()?.selectAllChildren(block.current);
      toast("The text is selected. Copy it with your keyboard.", "info");
    }
  }
  return (
    <figure className="code-block" aria-label={label}>
      <pre ref={block}>{text}</pre>
      <IconButton label={`Copy ${label}`} icon={Copy} onClick={() => void copy()} />
    </figure>
  );
}
