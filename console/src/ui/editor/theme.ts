import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

/** In the page's own colours, so that it follows light and dark. */
export const theme = [
  EditorView.theme({
    "&": { fontSize: "12.5px", maxHeight: "65vh" },
    "&.cm-focused": { outline: "none" },
    ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "20px", overflow: "auto" },
    ".cm-content, .cm-gutter": { minHeight: "var(--editor-height)" },
    ".cm-content": { padding: "6px 0" },
    ".cm-gutters": { background: "var(--surface-sunken)", color: "var(--text-muted)", border: "none" },
    ".cm-cursor": { borderColor: "var(--text)" },
    ".cm-placeholder": { color: "var(--text-muted)" },
    ".cm-selectionBackground": { background: "var(--info-soft) !important" },
    ".cm-tooltip": { background: "var(--surface)", border: "1px solid var(--line-strong)" },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, color: "var(--keyword)" },
      { tag: [tags.string, tags.regexp], color: "var(--accent)" },
      { tag: [tags.number, tags.bool, tags.null], color: "var(--warning)" },
      { tag: [tags.propertyName, tags.typeName], color: "var(--info)" },
      { tag: tags.comment, color: "var(--text-muted)", fontStyle: "italic" },
    ]),
  ),
];
