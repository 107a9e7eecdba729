package dev.plinth.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.SavedLogin;
import dev.plinth.cli.client.Terminal;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "login", description = "Sign in to a running server, for the commands that follow.")
public final class LoginCommand implements Runnable {
    @Mixin
    private ServerOptions remote;

    @Option(names = "--email", paramLabel = "EMAIL", required = true, description = "The account's address.")
    private String email;

    @Option(
            names = "--password",
            paramLabel = "PASSWORD",
            description = "Without this, it is asked for or read from standard input.")
    private @Nullable String password;

    @Override
    public void run() {
        Terminal terminal = remote.terminal();
        URI server = remote.namedServer().orElseGet(() -> lastServer(terminal));
        Map<String, String> credentials =
                Map.of("email", email, "password", password != null ? password : askForPassword(terminal));
        SavedLogin.of(server, new ApiClient(server).send("POST", "/api/auth/login", credentials))
                .save(terminal);
        terminal.out().println("Signed in to " + server + " as " + email + ".");
    }

    private static URI lastServer(Terminal terminal) {
        URI fallback = URI.create(ServerOptions.DEFAULT_URL);
        try {
            return SavedLogin.load(terminal).map(SavedLogin::server).orElse(fallback);
        } catch (CommandFailure aboutToBeReplaced) {
            return fallback;
        }
    }

    private static String askForPassword(Terminal terminal) {
        Optional<String> typed = terminal.console().isPresent()
                ? terminal.console()
                        .map(console -> console.readPassword("Password: "))
                        .map(String::new)
                : new BufferedReader(new InputStreamReader(terminal.in(), UTF_8))
                        .lines()
                        .findFirst();
        return typed.orElseThrow(() -> new CommandFailure("Give the password with --password or on standard input."));
    }
}
