package dev.plinth.e2e.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.SettingGroup;
import dev.plinth.core.settings.SettingRegistry;
import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    @Test
    void aMisspeltNameInTheEnvironmentOrTheFileGetsAWarningWithoutItsValue() {
        Path folder = Scratch.file(".env", "JWT_SECERT=hunter2").getParent();

        PlinthProcess plinth = PlinthProcess.start(
                folder, Map.of("DATABSE_URL", "postgres://a:hunter2@localhost/b"), "serve", "--port", "none");

        assertThat(plinth.awaitExit()).isEqualTo(1);
        assertThat(plinth.output())
                .contains("DATABSE_URL is not a setting, and is ignored. Did you mean DATABASE_URL?")
                .contains("JWT_SECERT is not a setting, and is ignored. Did you mean JWT_SECRET?")
                .doesNotContain("hunter2");
    }

    @Test
    void theHelpListsEverySettingButAMistakeDoesNot() {
        String help = new Cli().run("serve", "--help").expectSuccess().out();

        assertThat(SettingRegistry.groups())
                .flatMap(SettingGroup::settings)
                .allSatisfy(setting -> assertThat(help).contains("  " + setting + " ("));
        assertThat(help).contains("  MAX_JSON_DEPTH (8 to 500)\n      The nesting of a JSON body. Default: 64.\n");
        assertThat(new Cli().run("serve", "--prot").err()).contains("--port").doesNotContain("MAX_JSON_DEPTH");
    }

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
