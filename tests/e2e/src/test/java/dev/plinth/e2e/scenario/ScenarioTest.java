package dev.plinth.e2e.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.ExpectedJson;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs each file in {@code src/test/resources/scenarios} from top to bottom, in a database of its own. Its callers are
 * {@code admin}, {@code anonymous}, the users {@code ann} and {@code bob}, and {@code eve}, whose role is
 * {@code scenario editor}; {@code <ann>} stands for ann's id.
 */
@Tag(TestStore.EVERY_STORE)
class ScenarioTest {
    private static final TestServer SERVER = TestServer.shared();
    private static final Map<String, User> USERS = Map.of(
            "admin", SERVER.adminUser(), "ann", SERVER.newUser(), "bob", SERVER.newUser(), "eve", SERVER.newUser());

    @BeforeAll
    static void makeAnEditor() {
        SERVER.admin()
                .patch(
                        "/api/user_definition/" + USERS.get("eve").id(),
                        Map.of("role", Map.of("name", "scenario editor")))
                .ok();
    }

    @TestFactory
    List<DynamicContainer> scenarios() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/scenarios"))) {
            List<DynamicContainer> scenarios = new ArrayList<>();
            for (Path file : files.sorted().toList()) {
                scenarios.add(scenario(file.getFileName().toString(), Step.parse(Files.readAllLines(file))));
            }
            return scenarios;
        }
    }

    private static DynamicContainer scenario(String name, List<Step> steps) {
        String database = Scratch.name("scenario");
        SERVER.admin().post("/api/databases", Map.of("name", database)).ok();
        return DynamicContainer.dynamicContainer(
                name,
                steps.stream()
                        .map(step -> DynamicTest.dynamicTest(
                                step.title(),
                                () -> step.callers().forEach(caller -> run(name, database, step, caller)))));
    }

    private static void run(String file, String database, Step step, String caller) {
        step.assumeRunsOn(TestStore.current());
        Client client = (caller.equals("anonymous")
                        ? SERVER.anonymous()
                        : USERS.get(caller).client())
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
                : step.expected().isEmpty()
                        ? Optional.empty()
                        : ExpectedJson.difference("", Json.read(withIds(step.expected())), response.json());
        assertThat(difference)
                .withFailMessage(
                        "%s:%d (%s) as %s: %s in %s",
                        file, step.line(), step.title(), caller, difference.orElse(""), response.text())
                .isEmpty();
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

    private static String withIds(String text) {
        return Pattern.compile("<(admin|ann|bob|eve)>")
                .matcher(text)
                .replaceAll(name -> USERS.get(name.group(1)).id());
    }
}
