package dev.plinth.functions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.json.Json;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScriptsVerticleTest {
    @AutoClose
    private final FunctionsNode node = new FunctionsNode();

    @Test
    void aScriptThatRunsWhileTheServiceStopsIsFinishedAndKeepsItsLines() {
        Vertx vertx = node.bus.vertx();
        String service = vertx.deployVerticle(new ScriptsVerticle(
                        node.bus,
                        FunctionsNode.SETTINGS,
                        scripts -> vertx.deployVerticle(new VerticleBase() {
                            @Override
                            public Future<?> stop() {
                                Script last = new Script(
                                        "cron:1",
                                        "last",
                                        "for (let n = 0; n < 300; n++) ctx.log(n)",
                                        Duration.ofSeconds(30));
                                return new Procedures(vertx, "last runs", 1)
                                        .run(() -> scripts.run(Invocation.of(last, Scope.SYSTEM, Json.object())));
                            }
                        })))
                .await();

        vertx.undeploy(service).await();

        assertThat(node.records.rows("_script_logs"))
                .map(row -> row.path("message").asText())
                .isEqualTo(IntStream.range(0, 300).mapToObj(Integer::toString).toList());
    }
}
