package dev.plinth.functions.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.functions.FunctionsNode;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ScriptLogTest {
    private static final Script SCRIPT = new Script("hook:1", "hook \"slug\"", "", Duration.ofSeconds(1));

    @AutoClose
    private final FunctionsNode node = new FunctionsNode();

    @Test
    void aStopStoresEveryLineThatIsWaiting() {
        List<String> lines =
                IntStream.range(0, 1_000).mapToObj(Integer::toString).toList();
        Future<?> stopping;
        // The tables answer nobody else meanwhile, so the lines are still waiting at the stop.
        synchronized (node.records) {
            lines.forEach(line -> node.log.info(SCRIPT, line));
            stopping = node.log.stop();
        }
        stopping.await();

        assertThat(node.records.rows("_script_logs"))
                .map(row -> row.path("message").asText())
                .isEqualTo(lines);
    }
}
