package dev.plinth.e2e.scenario;

import dev.plinth.e2e.harness.ExpectedJson;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

/** Runs the files in {@code src/test/resources/scenarios}, on a server where no other test has left accounts or hooks. */
@Tag(TestStore.EVERY_STORE)
class ScenarioTest {
    @TestFactory
    Stream<DynamicContainer> scenarios() throws IOException {
        TestServer server = TestServer.likeShared().start();
        return new ScenarioRunner(server, ExpectedJson.WHOLE)
                .scenariosIn(Path.of("src/test/resources/scenarios"))
                .onClose(server::close);
    }
}
