package dev.plinth.functions;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.log.ScriptLog;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.testkit.InMemoryRecords;
import dev.plinth.testkit.ManualClock;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.TestBus;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Real script processes on a bus with a manual clock. System tables in memory stand in for the query engine. */
public final class FunctionsNode implements AutoCloseable {
    /** Deno is unpacked once for all tests. */
    public static final Settings SETTINGS =
            new Settings(Map.of("DATA_DIR", Scratch.folder().toString()));

    public final ManualClock clock = new ManualClock();
    public final Bus bus = TestBus.on(Vertx.vertx(), clock, "functions");
    public final InMemoryRecords records = new InMemoryRecords(clock);
    public final ScriptLog log = new ScriptLog(bus, true);
    public final ScriptRuntime scripts;

    public FunctionsNode() {
        this(Map.of());
    }

    public FunctionsNode(Map<String, String> settings) {
        Map<String, String> all = new HashMap<>(settings);
        all.put("DATA_DIR", SETTINGS.dataDirectory().toString());
        scripts = new ScriptRuntime(bus, new Settings(all), log);
        serve(RecordsContract.LIST, records::list);
        serve(RecordsContract.LIST_QUEUE, records::listQueue);
        serve(RecordsContract.WRITE, records::write);
        log.start().await();
    }

    /** The stored log lines that hold this text, oldest first. */
    public List<String> logged(String text) {
        return new SystemRecords<>(bus, "_script_logs", JsonNode.class, Selection.DEFAULT)
                .list(Filter.EVERYTHING).stream()
                        .map(line -> line.path("message").asText())
                        .filter(message -> message.contains(text))
                        .toList();
    }

    public <Q, R> void serve(Endpoint<Q, R> endpoint, Function<Q, R> answer) {
        bus.serve(endpoint, request -> Future.succeededFuture(answer.apply(request)))
                .await();
    }

    @Override
    public void close() {
        scripts.close();
        log.stop().await();
        bus.vertx().close().await();
    }
}
