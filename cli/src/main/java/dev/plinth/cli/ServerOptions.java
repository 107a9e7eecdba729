package dev.plinth.cli;

import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.SavedLogin;
import dev.plinth.cli.client.Terminal;
import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The mixin of every command that works against a running server: which server, and as whom. */
public final class ServerOptions {
    static final String DEFAULT_URL = "http://127.0.0.1:1105";

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The server (PLINTH_URL). Default: that of the last login, else " + DEFAULT_URL + ".")
    private @Nullable String url;

    public Terminal terminal() {
        return RootCommand.terminalOf(command);
    }

    /** The server that the flag or the environment names. */
    public Optional<URI> namedServer() {
        return Optional.ofNullable(url)
                .or(() -> terminal().variable("PLINTH_URL"))
                .map(ApiClient::address);
    }

    /** Signs with {@code PLINTH_TOKEN} or else the saved login, which is never sent to another server. */
    public ApiClient client() {
        Terminal terminal = terminal();
        URI server = namedServer()
                .or(() -> SavedLogin.load(terminal).map(SavedLogin::server))
                .orElse(URI.create(DEFAULT_URL));
        String token = terminal.variable("PLINTH_TOKEN")
                .or(() -> SavedLogin.load(terminal)
                        .filter(login -> login.server().equals(server))
                        .map(login -> login.fresh(terminal).accessToken()))
                .orElseThrow(() -> new CommandFailure(
                        "You are not signed in to " + server + ". Run: plinth login --email <yours> --url " + server));
        return new ApiClient(server).withHeader("Authorization", "Bearer " + token.strip());
    }

    /** @param database the value of a command's {@code --db}; null for the default database */
    public ApiClient client(@Nullable String database) {
        return database == null ? client() : client().withHeader("x-dbname", database);
    }
}
