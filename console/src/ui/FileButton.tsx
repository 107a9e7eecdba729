import { Upload } from "lucide-react";
import { useRef, type ReactNode } from "react";
import { Button } from "./Button";

interface Props {
  onChoose: (first: File, all: File[]) => void;
  accept?: string;
  multiple?: boolean;
  busy?: boolean;
  tone?: "primary";
  children: ReactNode;
}

export function FileButton({ onChoose, accept, multiple, ...button }: Props) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button icon={Upload} onClick={() => input.current?.click()} {...button} />
      <input
        ref={input}
        type="file"
        hidden
        accept={accept}
        multiple={multiple}
        onChange={({ target }) => {
          const files = [...(target.files ?? [])];
          // Otherwise choosing the same file again would be no change.
          target.value = "";
          if (files[0]) onChoose(files[0], files);
        }}
      />
    </>
  );
}
