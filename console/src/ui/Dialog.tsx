import { X } from "lucide-react";
import { useId, useLayoutEffect, useRef, type ReactNode } from "react";
import { IconButton } from "./Button";

export interface DialogProps {
  title: string;
  onClose: () => void;
  shape?: "drawer" | "wide";
  footer?: ReactNode;
  /** Makes the dialog a form, which Enter or Ctrl+Enter sends. */
  onSubmit?: () => void;
  children: ReactNode;
}

const FIRST_CONTROL = "[data-autofocus], .dialog-body :is(input, select, textarea):enabled:not([hidden])";

/** Open while it is mounted. The browser keeps the focus inside, and gives it back afterwards. */
export function Dialog({ title, onClose, shape, footer, onSubmit, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    element?.querySelector<HTMLElement>(FIRST_CONTROL)?.focus();
    return () => element?.close();
  }, []);

  const content = (
    <>
      <header className="dialog-header">
        <h2 id={titleId} className="grow wrapped">
          {title}
        </h2>
        <IconButton label="Close" icon={X} onClick={onClose} />
      </header>
      <div className="dialog-body stack">{children}</div>
      {footer && <footer className="dialog-footer stack tight">{footer}</footer>}
    </>
  );

  return (
    <dialog
      ref={dialog}
      className={shape}
      aria-labelledby={titleId}
      onMouseDown={(event) => {
        if (event.target === dialog.current) onClose();
      }}
      onKeyDown={(event) => {
        event.stopPropagation();
        // Taken as a key, since a browser lets a page refuse only the first of several cancel events.
        if (event.key === "Escape" && !event.defaultPrevented) {
          event.preventDefault();
          onClose();
        } else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
          dialog.current?.querySelector<HTMLFormElement>(":scope > form")?.requestSubmit();
        }
      }}
      onCancel={(event) => {
        // A file input that is dismissed also sends one.
        if (event.target !== dialog.current) return;
        event.preventDefault();
        onClose();
      }}
    >
      {onSubmit ? (
        <form
          onSubmit={(event) => {
            event.preventDefault();
            onSubmit();
          }}
        >
          {content}
        </form>
      ) : (
        content
      )}
    </dialog>
  );
}
