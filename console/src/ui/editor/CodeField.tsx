import { lazy, Suspense, type CSSProperties, type ReactNode } from "react";
import { FieldGroup } from "../fields";
import type { EditorProps } from "./Editor";

const Editor = lazy(() => import("./Editor"));

const LINE_HEIGHT = 20;
const PADDING = 12;

interface Props extends EditorProps {
  note?: string;
  hint?: ReactNode;
  /** The least height. */
  lines?: number;
}

export function CodeField({ note, hint, lines = 3, ...editor }: Props) {
  const height = { "--editor-height": `${lines * LINE_HEIGHT + PADDING}px` } as CSSProperties;
  return (
    <FieldGroup label={editor.label} note={note} hint={hint}>
      <div className="code-editor" style={height}>
        <Suspense>
          <Editor {...editor} />
        </Suspense>
      </div>
    </FieldGroup>
  );
}
