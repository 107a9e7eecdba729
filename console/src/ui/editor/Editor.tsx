import { Annotation } from "@codemirror/state";
import { EditorView, placeholder as placeholderText } from "@codemirror/view";
import { useEffect, useEffectEvent, useRef } from "react";
import { extensionsFor, type Language } from "./extensions";

export interface EditorProps {
  label: string;
  language: Language;
  value: string;
  /** Without it, the text can only be read. */
  onChange?: (value: string) => void;
  placeholder?: string;
}

const fromProps = Annotation.define<true>();

/**
 * CodeMirror, in a shadow root. There it uses a constructed style sheet, where in the document it would add a style
 * element, which the Content-Security-Policy forbids.
 */
export default function Editor({ label, language, value, onChange, placeholder = "" }: EditorProps) {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const editable = onChange !== undefined;
  const currentValue = useEffectEvent(() => value);
  const report = useEffectEvent((text: string) => onChange?.(text));

  useEffect(() => {
    if (!host.current) return;
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: "open" });
    const created = new EditorView({
      root,
      parent: root,
      doc: currentValue(),
      extensions: [
        extensionsFor(language, editable),
        placeholderText(placeholder),
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(fromProps))) report(state.doc.toString());
        }),
      ],
    });
    view.current = created;
    return () => created.destroy();
  }, [label, language, editable, placeholder]);

  useEffect(() => {
    const text = view.current?.state.doc;
    if (text && text.toString() !== value) {
      view.current?.dispatch({ changes: { from: 0, to: text.length, insert: value }, annotations: fromProps.of(true) });
    }
  }, [value]);

  return <div ref={host} />;
}
