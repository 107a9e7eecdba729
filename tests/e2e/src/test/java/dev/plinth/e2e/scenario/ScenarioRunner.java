package dev.plinth.e2e.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.ExpectedJson;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;

/**
 * Runs files of {@link Step}s, each from top to bottom in a database of its own. Their callers are {@code admin},
 * {@code anonymous}, the users {@code ann} and {@code bob}, and {@code eve}, whose role is {@code scenario editor}.
 * {@code <ann>} stands for ann's id, {@code <ann.email>} for her email, and {@code <db>} for the database's name.
 */
public final class ScenarioRunner {
    private static final Pattern ACCOUNT = Pattern.compile("<(admin|ann|bob|eve)(\\.email)?>");

    private static final String DEFINITION = "(definition)";

    private final TestServer server;
    private final ExpectedJson matching;
    private final Map<String, User> users;

    public ScenarioRunner(TestServer server, ExpectedJson matching) {
        this.server = server;
        this.matching = matching;
        this.users = Map.of(
                "admin", server.adminUser(), "ann", server.newUser(), "bob", server.newUser(), "eve", server.newUser());
        server.admin()
                .patch(
                        "/api/user_definition/" + users.get("eve").id(),
                        Map.of("role", Map.of("name", "scenario editor")))
                .ok();
    }

    public Stream<DynamicContainer> scenariosIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList().stream().map(this::scenario);
        }
    }

    private DynamicContainer scenario(Path file) {
        String name = file.getFileName().toString();
        String database = Scratch.name("scenario");
        server.admin().post("/api/databases", Map.of("name", database)).ok();
        return DynamicContainer.dynamicContainer(
                name,
                Step.parse(lines(file)).stream()
                        .map(step -> DynamicTest.dynamicTest(
                                step.title(),
                                () -> step.callers().forEach(caller -> run(name, database, step, caller)))));
    }

    private void run(String file, String database, Step step, String caller) {
        step.assumeRunsOn(TestStore.current());
        Client client = (caller.equals("anonymous")
                        ? server.anonymous()
                        : users.get(caller).client())
                .inDatabase(database);
        for (Map.Entry<String, String> header : step.headers().entrySet()) {
            client = client.withHeader(header.getKey(), header.getValue());
        }
        String url = encoded(withIds(step.path()));
        Response response = step.body().isEmpty()
                ? client.send(step.method(), url)
                : client.send(step.method(), url, withIds(step.body()).strip().replaceAll("\\n +", "\n"));
        Optional<String> difference = response.status() != step.status()
                ? Optional.of("the status should be " + step.status())
                : difference(step, withIds(step.expected()).replace("<db>", database), response);
        assertThat(difference)
                .withFailMessage(
                        "%s:%d (%s) as %s: %s in %s",
                        file, step.line(), step.title(), caller, difference.orElse(""), response.text())
                .isEmpty();
    }

    private Optional<String> difference(Step step, String expected, Response response) {
        if (expected.isEmpty()) {
            return matching == ExpectedJson.PARTIAL || response.bytes().length == 0
                    ? Optional.empty()
                    : Optional.of("the body should be empty");
        }
        if (expected.equals(DEFINITION)) {
            return step.path().startsWith("/api/table_definition")
                            && response.at("/data/0/columns").isArray()
                    ? Optional.empty()
                    : Optional.of("the body should be a table's definition");
        }
        JsonNode body = Json.read(expected);
        if (step.status() >= 400 && body instanceof ObjectNode error) {
            error.put("status", step.status()).put("requestId", "(text)").putIfAbsent("details", Json.object());
        }
        return matching.difference("", body, response.json());
    }

    private String withIds(String text) {
        return ACCOUNT.matcher(text).replaceAll(name -> {
            User user = users.get(name.group(1));
            return name.group(2) == null ? user.id() : user.email();
        });
    }

    private static String encoded(String path) {
        String[] parts = path.split(" \\? ", 2);
        return parts.length == 1
                ? path
                : Client.path(
                        parts[0],
                        Stream.of(parts[1].split(" & "))
                                .flatMap(pair -> Stream.of(pair.split("=", 2)))
                                .toArray());
    }

    private static List<String> lines(Path file) {
        try {
            return Files.readAllLines(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
