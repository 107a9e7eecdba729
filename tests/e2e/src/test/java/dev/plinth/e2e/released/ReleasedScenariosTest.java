package dev.plinth.e2e.released;

import dev.plinth.e2e.harness.ExpectedJson;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.scenario.ScenarioRunner;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs a release's HTTP scenarios against the current server. An answer may have gained keys since. */
@ParameterizedClass
@MethodSource("dev.plinth.e2e.released.Release#all")
record ReleasedScenariosTest(Release release) {
    @TestFactory
    Stream<DynamicContainer> scenarios() throws IOException {
        TestServer server = TestServer.likeShared().start();
        return new ScenarioRunner(server, ExpectedJson.PARTIAL)
                .scenariosIn(Release.unpack(release.file("scenarios.tar.gz"), Scratch.folder()))
                .onClose(server::close);
    }
}
