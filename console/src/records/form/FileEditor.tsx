import { useMutation } from "@tanstack/react-query";
import { Folder, X } from "lucide-react";
import { useState } from "react";
import { usePlinth } from "../../app/server";
import { FileLink } from "../../files/FileLink";
import { Button, IconButton } from "../../ui/Button";
import { FileButton } from "../../ui/FileButton";
import { Problem } from "../../ui/Notice";
import { RecordPicker } from "./RecordPicker";

export function FileEditor({ value, onChange }: { value: string; onChange: (id: string) => void }) {
  const plinth = usePlinth();
  const [picking, setPicking] = useState(false);
  const upload = useMutation({
    mutationFn: (file: File) => plinth.files.upload(file),
    onSuccess: ({ id }) => onChange(id),
  });
  return (
    <div className="stack tight">
      <div className="row wrap">
        {value && <FileLink id={value} />}
        {value && <IconButton label="Remove the file" icon={X} onClick={() => onChange("")} />}
        <FileButton busy={upload.isPending} onChoose={(file) => upload.mutate(file)}>
          Upload
        </FileButton>
        <Button icon={Folder} onClick={() => setPicking(true)}>
          Choose
        </Button>
      </div>
      <Problem error={upload.error} />
      {picking && (
        <RecordPicker
          relation={{ targetTable: "file_definition" }}
          chosen={[value]}
          onClose={() => setPicking(false)}
          onPick={(id) => {
            onChange(id);
            setPicking(false);
          }}
        />
      )}
    </div>
  );
}
