package dev.plinth.launcher.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.launcher.harness.DataSets;
import dev.plinth.launcher.harness.Scratch;
import dev.plinth.launcher.harness.TestServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs the TypeScript tests in {@code clients/}, which use clients that others wrote, against the test server. */
class ClientsTest {
    private static final Path FOLDER = DataSets.checkout().resolve("clients");
    private static final Duration PATIENCE = Duration.ofMinutes(4);

    @Test
    void otherPeoplesClientsWorkUnchanged() throws Exception {
        assumeTrue(hasNpm(), "npm is not on the PATH");
        if (needsInstall()) {
            run(Map.of(), "npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund");
        }
        TestServer server = TestServer.shared();
        String database = Scratch.name("clients");
        server.admin().post("/api/databases", Map.of("name", database)).ok();

        String report = run(
                Map.of(
                        "PLINTH_URL", server.url().toString(),
                        "PLINTH_ADMIN_TOKEN", server.adminUser().token(),
                        "PLINTH_DATABASE", database),
                "npm",
                "test");

        assertThat(report)
                .contains("MUST accept POST requests", "expands a relation", "Redocly", "graphql-ws", "tus-js-client");
    }

    private static boolean hasNpm() {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getenv().getOrDefault("PATH", ""))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, "npm")));
    }

    private static boolean needsInstall() throws IOException {
        Path installed = FOLDER.resolve("node_modules/.package-lock.json");
        return !Files.exists(installed)
                || Files.getLastModifiedTime(installed)
                                .compareTo(Files.getLastModifiedTime(FOLDER.resolve("package-lock.json")))
                        < 0;
    }

    private static String run(Map<String, String> variables, String... command)
            throws IOException, InterruptedException {
        Path log = Scratch.folder().resolve("npm.log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(FOLDER.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().putAll(variables);
        Process process = builder.start();
        if (!process.waitFor(PATIENCE)) {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly();
        }
        int status = process.waitFor();
        String output = Files.readString(log);
        assertThat(status).as("%s:%n%s", String.join(" ", command), output).isZero();
        return output;
    }
}
