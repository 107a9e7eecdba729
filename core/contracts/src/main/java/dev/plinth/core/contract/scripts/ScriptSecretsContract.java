package dev.plinth.core.contract.scripts;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import java.util.List;

/** The secrets that scripts read as {@code ctx.env}. No endpoint gives a value back. */
public final class ScriptSecretsContract {
    public static final String TABLE = "plinth_secrets";

    /** The column that holds a secret, as a {@code SealedJson}. */
    public static final String SEALED = "sealed";

    public static final Endpoint<Assignment, Nothing> SET =
            Endpoint.of("functions.secrets.set", Assignment.class, Nothing.class);

    public static final Endpoint<SecretName, Nothing> DELETE =
            Endpoint.of("functions.secrets.delete", SecretName.class, Nothing.class);

    public static final Endpoint<Nothing, SecretNames> LIST =
            Endpoint.read("functions.secrets.list", Nothing.class, SecretNames.class);

    private ScriptSecretsContract() {}

    public record Assignment(String name, String value) {
        @Override
        public String toString() {
            return "the secret " + name;
        }
    }

    public record SecretName(String name) {}

    public record SecretNames(List<SecretName> items) {}
}
