package dev.plinth.e2e.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @ParameterizedTest
    @CsvSource({"flag, variable, flag", "'', variable, variable", "'', ' ', file"})
    void flagsComeFirstThenTheEnvironmentThenTheFile(String flag, String variable, String winner) {
        Path folder = Scratch.file(".env", "SERVER_PORT=file").getParent();
        String[] arguments = flag.isEmpty() ? new String[] {"serve"} : new String[] {"serve", "--port", flag};

        PlinthProcess plinth = PlinthProcess.start(folder, Map.of("SERVER_PORT", variable), arguments);

        assertThat(plinth.awaitExit()).isEqualTo(1);
        assertThat(plinth.output().lines())
                .containsExactly(
                        "plinth: SERVER_PORT must be a whole number from 0 to 65535, but is \"" + winner + "\".");
        assertThat(folder.resolve("data")).doesNotExist();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            SERVER_PORT        | 70000
            SERVICES           | gateway,teleport
            SERVICES           | ,
            SERVICES           | gateway
            EVENT_LOOPS        | 0
            MAX_BODY_SIZE      | plenty
            DATABASE_POOL_SIZE | -1
            STATEMENT_TIMEOUT  | 30
            DATABASE_URL       | oracle://plinth
            CLUSTER_MEMBERS    | 127.0.0.1
            CLUSTER_MEMBERS    | 127.0.0.1:99999
            EVENT_RETENTION    | a while
            AUTH_RATE_LIMIT_PER_HOUR | five
            """)
    void aBadValueStopsTheStartAndIsNamed(String setting, String value) {
        try (TestServer server = TestServer.create().with(setting, value)) {
            assertThatThrownBy(server::start)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContaining(setting);
        }
    }
}
