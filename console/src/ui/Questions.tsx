import type { ReactNode } from "react";
import { Button } from "./Button";
import { Dialog } from "./Dialog";
import { createStore, useStore } from "./store";

interface Question {
  title: string;
  body: ReactNode;
  /** What the button that agrees says. */
  action: string;
}

/** Thrown when the user says no. It ends the work that asked, and is shown nowhere. */
export class Declined extends Error {}

const pending = createStore<(Question & { answer: (agreed: boolean) => void }) | null>(null);

export function ask(question: Question): Promise<boolean> {
  pending.get()?.answer(false);
  return new Promise((resolve) => {
    pending.set({
      ...question,
      answer(agreed) {
        pending.set(null);
        resolve(agreed);
      },
    });
  });
}

export async function requireConsent(question: Question): Promise<void> {
  if (!(await ask(question))) throw new Declined();
}

export function confirmDeletion(what: string, consequence = "This cannot be undone."): Promise<void> {
  return requireConsent({ title: `Delete ${what}?`, body: <p>{consequence}</p>, action: "Delete" });
}

export function Questions() {
  const question = useStore(pending);
  return (
    question && (
      <Dialog
        title={question.title}
        onClose={() => question.answer(false)}
        footer={
          <div className="row">
            <span className="grow" />
            <Button data-autofocus onClick={() => question.answer(false)}>
              Cancel
            </Button>
            <Button tone="danger" onClick={() => question.answer(true)}>
              {question.action}
            </Button>
          </div>
        }
      >
        {question.body}
      </Dialog>
    )
  );
}
