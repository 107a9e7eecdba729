package dev.plinth.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ServerRefusal;
import dev.plinth.cli.client.Terminal;
import dev.plinth.core.error.ErrorCode;
import java.util.function.Function;
import picocli.CommandLine.Option;

/** The mixin of commands that can lose data: it answers the server's challenge if the person agrees. */
final class ConfirmationPrompt {
    @Option(
            names = {"-y", "--yes"},
            description = "Go ahead even if data is lost.")
    private boolean yes;

    JsonNode send(Terminal terminal, ApiClient client, Function<ApiClient, JsonNode> request) {
        try {
            return request.apply(client);
        } catch (ServerRefusal refusal) {
            if (!refusal.code().equals(ErrorCode.SCHEMA_CONFIRM_REQUIRED.name())) {
                throw refusal;
            }
            JsonNode details = refusal.details();
            terminal.err()
                    .println("This can lose data. Rows affected: "
                            + details.path("affectedRows").asLong());
            details.path("steps").forEach(step -> terminal.err().println("  " + step.asText()));
            if (!yes && !agrees(terminal)) {
                throw new CommandFailure("Nothing was changed. To go ahead, run it again with --yes.");
            }
            return request.apply(client.withHeader(
                            "x-schema-confirm-hash",
                            details.path("requiredConfirmHash").asText())
                    .withHeader(
                            "x-schema-confirm-token",
                            details.path("confirmToken").asText()));
        }
    }

    private static boolean agrees(Terminal terminal) {
        return terminal.console()
                .map(console -> console.readLine("Go ahead? [y/N] "))
                .filter(answer -> answer.strip().matches("(?i)y(es)?"))
                .isPresent();
    }
}
