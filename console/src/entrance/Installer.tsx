import { useMutation } from "@tanstack/react-query";
import { server } from "../app/server";
import { Button } from "../ui/Button";
import { TextField } from "../ui/fields";
import { Problem } from "../ui/Notice";
import { useDraft } from "../ui/useDraft";

export function Installer() {
  const { values, bind } = useDraft({ email: "", password: "", repeated: "", setupToken: "" });
  const installing = useMutation({
    async mutationFn() {
      if (values.password !== values.repeated) throw new Error("The two passwords differ.");
      await server.auth.createFirstAdmin(values.email, values.password, { setupToken: values.setupToken.trim() });
      history.replaceState(null, "", ".");
    },
  });
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        installing.mutate();
      }}
    >
      <div>
        <h1>Create the first admin</h1>
        <p className="muted">An admin can change every table and record on this server.</p>
      </div>
      <TextField label="Email" type="email" autoComplete="username" required autoFocus {...bind("email")} />
      <TextField label="Password" type="password" autoComplete="new-password" required {...bind("password")} />
      <TextField label="Password again" type="password" autoComplete="new-password" required {...bind("repeated")} />
      <TextField
        label="Setup token"
        hint="The server logs it at start. On the server's own machine, leave it empty."
        {...bind("setupToken")}
      />
      <Problem error={installing.error} />
      <Button type="submit" tone="primary" busy={installing.isPending}>
        Create admin
      </Button>
    </form>
  );
}
