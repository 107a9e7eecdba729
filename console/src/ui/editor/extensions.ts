import { autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { javascript, javascriptLanguage, scopeCompletionSource } from "@codemirror/lang-javascript";
import { json } from "@codemirror/lang-json";
import { PostgreSQL, sql } from "@codemirror/lang-sql";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { EditorState, type Extension } from "@codemirror/state";
import { drawSelection, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { theme } from "./theme";

const method = () => undefined;
const members = <Members extends object>(of: Members) => Object.assign(Object.create(null) as object, of);

/** The outline of a script's `ctx`, for completion. */
const ctx = members({
  ...{ record: null, previous: null, user: null, body: null, query: null, params: null, headers: null },
  ...{ request: null, env: null },
  db: members({ collection: method, transaction: method, asAdmin: method }),
  mail: members({ send: method }),
  files: members({ get: method, put: method, sign: method, asAdmin: method }),
  bus: members({ call: method }),
  cache: members({ get: method, set: method, delete: method }),
  workflows: members({ start: method, signal: method }),
  ...{ fetch: method, log: method, fail: method },
});

const LANGUAGES = {
  javascript: () => [
    javascript(),
    javascriptLanguage.data.of({ autocomplete: scopeCompletionSource(members({ ctx })) }),
  ],
  json,
  sql: () => sql({ dialect: PostgreSQL, upperCaseKeywords: true }),
  yaml,
  text: () => [],
};

/** Left to type over coloured text, Chromium keeps its colour in a style attribute, which the page's policy refuses. */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    const { from, to } = view.state.selection.main;
    if (inputType !== "insertText" || !data || from === to || view.state.readOnly) return false;
    const insert = () => view.state.update(view.state.replaceSelection(data), { userEvent: "input.type" });
    const handled = view.state.facet(EditorView.inputHandler).some((handler) => handler(view, from, to, data, insert));
    if (!handled) view.dispatch(insert());
    return true;
  },
});

export type Language = keyof typeof LANGUAGES;

/** Tab is left to move the focus, and Ctrl+Enter to send the form. */
export function extensionsFor(language: Language, editable: boolean): Extension {
  return [
    LANGUAGES[language](),
    theme,
    typingOverSelection,
    lineNumbers(),
    history(),
    drawSelection(),
    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ icons: false }),
    keymap.of([...closeBracketsKeymap, ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
    EditorView.lineWrapping,
    EditorState.readOnly.of(!editable),
  ];
}
