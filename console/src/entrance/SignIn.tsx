import { useMutation } from "@tanstack/react-query";
import { Mail } from "lucide-react";
import { server } from "../app/server";
import { ActionButton } from "../ui/ActionButton";
import { Button } from "../ui/Button";
import { TextField } from "../ui/fields";
import { Problem } from "../ui/Notice";
import { useDraft } from "../ui/useDraft";

export function SignIn({ canReset }: { canReset: boolean }) {
  const { values, bind } = useDraft({ email: "", password: "" });
  const signingIn = useMutation({ mutationFn: () => server.auth.login(values.email, values.password) });
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        signingIn.mutate();
      }}
    >
      <h1>Sign in</h1>
      <TextField label="Email" type="email" autoComplete="username" required autoFocus {...bind("email")} />
      <TextField label="Password" type="password" autoComplete="current-password" required {...bind("password")} />
      <Problem error={signingIn.error} />
      <Button type="submit" tone="primary" busy={signingIn.isPending}>
        Sign in
      </Button>
      {canReset && (
        <ActionButton
          tone="quiet"
          icon={Mail}
          label="Mail me a link to reset my password"
          disabled={!values.email}
          run={() => server.auth.requestPasswordReset(values.email)}
          done="If that address has an account, a link is on its way."
        />
      )}
    </form>
  );
}
