package dev.plinth.e2e.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.launcher.Main;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Scratch;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A reader's terminal, in which the manual's address is a test server's, and any refusal ends the script. */
final class Shell {
    private static final String PRELUDE = """
            set -eu
            curl() { command curl --silent --show-error --fail-with-body --noproxy '*' "$@"; echo; }
            plinth() { $JAVA -cp "$CLASS_PATH" %s "$@"; }
            ln -sfn "$CHECKOUT/examples" examples
            """.formatted(Main.class.getName());

    private final Path folder = Scratch.folder();
    private final Map<String, String> variables = new HashMap<>();
    private final TestServer server;

    Shell(TestServer server) {
        assumeTrue(NodeProject.onPath("curl").isPresent(), "curl is not on the PATH");
        this.server = server;
        with("HOME", folder.toString());
        with("CHECKOUT", DataSets.checkout().toString());
        with("JAVA", String.join(" ", PlinthProcess.java()));
        with("CLASS_PATH", PlinthProcess.CLASS_PATH);
        with("PLINTH_URL", server.url().toString());
        with("TOKEN", server.adminUser().token());
    }

    Shell with(String variable, String value) {
        variables.put(variable, value);
        return this;
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    /** Gives what it printed. */
    String run(String example) {
        String script = example.replaceAll(
                        "(localhost|127\\.0\\.0\\.1):1105", server.url().getAuthority())
                .replace("./plinth ", "plinth ");
        PlinthProcess bash = new PlinthProcess(List.of("bash", "-c", PRELUDE + script), folder, variables);
        assertThat(bash.awaitExit()).as("%s%n%s", example, bash.output()).isZero();
        return bash.output();
    }
}
