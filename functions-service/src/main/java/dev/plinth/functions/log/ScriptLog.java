package dev.plinth.functions.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.json.Json;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps what scripts log, and their failures. Lines are written apart from any transaction, so a rollback spares them. */
public final class ScriptLog {
    private static final Logger log = LoggerFactory.getLogger(ScriptLog.class);
    private static final String TABLE = "_script_logs";
    private static final Selection SHOWN =
            new Selection(List.of("id", "scriptId", "script", "level", "message", "createdAt"), List.of());
    private static final int MOST_WAITING = 5_000;
    private static final int MOST_AT_ONCE = 200;
    private static final Duration DRAIN_TIME = Duration.ofSeconds(5);

    private final Bus bus;
    private final boolean stored;
    private final BlockingQueue<Write> waiting = new ArrayBlockingQueue<>(MOST_WAITING);
    private final AtomicLong dropped = new AtomicLong();
    private final Worker writer;
    private volatile boolean stopped;

    /** @param stored false where the database cannot be written, and lines go to the process's own log */
    public ScriptLog(Bus bus, boolean stored) {
        this.stored = stored;
        this.bus = bus;
        this.writer = new Worker(bus.vertx(), "script log");
    }

    public Future<?> start() {
        writer.start(this::writeSome);
        return bus.serve(ScriptsContract.LOGS, this::read);
    }

    /** Stores the lines that are waiting, for a limited time. Later lines go to the process's own log. */
    public Future<?> stop() {
        stopped = true;
        return writer.stop()
                .compose(_ -> writeAll())
                .timeout(DRAIN_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .otherwiseEmpty()
                .andThen(_ -> warnOfLoss(dropped.getAndSet(0) + waiting.size()));
    }

    public void info(Script script, String message) {
        add(script, "info", message);
    }

    public void error(Script script, String message) {
        add(script, "error", message);
    }

    private void add(Script script, String level, String message) {
        if (!stored || stopped) {
            log.info("{} ({}): {}", script.name(), level, TextNode.valueOf(message));
            return;
        }
        ObjectNode line = Json.object()
                .put("scriptId", script.id())
                .put("script", script.name())
                .put("level", level)
                .put("message", new String(message.getBytes(UTF_8), UTF_8).replace('\0', '\uFFFD'));
        if (!waiting.offer(new Write.Create(TABLE, line, Selection.NOTHING))) {
            dropped.incrementAndGet();
        }
        writer.wake();
    }

    private Duration writeSome() {
        if (waiting.isEmpty()) {
            warnOfLoss(dropped.getAndSet(0));
            return Duration.ofHours(1);
        }
        writeBatch().await();
        return Duration.ZERO;
    }

    private Future<?> writeAll() {
        return waiting.isEmpty()
                ? Future.succeededFuture()
                : writeBatch().compose(_ -> writeAll().mapEmpty());
    }

    private Future<?> writeBatch() {
        List<Write> lines = new ArrayList<>();
        waiting.drainTo(lines, MOST_AT_ONCE);
        return bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, lines.toArray(Write[]::new)))
                .onFailure(_ -> dropped.addAndGet(lines.size()));
    }

    private static void warnOfLoss(long lines) {
        if (lines > 0) {
            log.warn("Scripts logged faster than their lines could be kept; {} were dropped", lines);
        }
    }

    private Future<Page> read(ScriptsContract.LogQuery asked) {
        asked.caller().requireAdmin("read the logs of scripts");
        Query query = new Query(asked.filter(), SortKey.parse("-id"), SHOWN, asked.offset(), asked.limit());
        return bus.call(
                RecordsContract.LIST,
                new ListRequest(
                        Scope.SYSTEM, TABLE, query, null, null, Set.of(ListRequest.Count.FILTERED), Rendering.PLAIN));
    }
}
