package dev.plinth.functions.sandbox;

import static dev.plinth.core.settings.SettingRegistry.STREAM_IDLE_TIMEOUT;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Runs users' JavaScript in Deno processes that can reach nothing but this server's pipes. Its methods block. */
public final class Sandbox {
    private static final int MOST_BYTES_TOGETHER = 2 * 1024 * 1024;
    private static final int CHECKS_AT_ONCE = 2;
    private static final Duration LONGEST_WAIT_TO_CHECK = Duration.ofSeconds(30);

    /** A module's first lines run when it is checked, and there is no function yet whose log they belong to. */
    private static final ProcessPool.Output DISCARDED = new ProcessPool.Output() {
        @Override
        public void line(Script script, String text, boolean isError) {}

        @Override
        public void unhandled(Script script, ScriptFailure failure) {}
    };

    private final Vertx vertx;
    private final Duration patience;
    private final SandboxCommand command;
    private final ProcessPool pool;
    private final FairQueue checks = new FairQueue(CHECKS_AT_ONCE, 0);

    private record Start(Invocation.Style style, Set<String> functions, List<ObjectNode> contexts) {}

    public Sandbox(Vertx vertx, Settings settings, ProcessPool.Output output) {
        this.vertx = vertx;
        this.patience = settings.get(STREAM_IDLE_TIMEOUT);
        this.command = new SandboxCommand(settings);
        this.pool = new ProcessPool(command, settings, output);
    }

    /**
     * Gives one result for each context, or none if a route has responded. Only a route is refused for want of a
     * process: hooks are bounded by the database's connections, and jobs by their queues.
     */
    public ArrayNode run(ScriptTask task) {
        return pool.with(task.script(), task.style() == Invocation.Style.ROUTE, process -> {
            process.awaitLoaded().ifPresent(failure -> {
                throw task.host().thrown(failure, null);
            });
            return run(process, task);
        });
    }

    /** Loads the code in a process of its own, and tells why that failed, if it did. */
    public Optional<ScriptFailure> check(String code) {
        try (FairQueue.Place place = checks.await(Trace.currentClient(), LONGEST_WAIT_TO_CHECK)) {
            if (place == null) {
                throw ErrorCode.OVERLOADED.because("Too many scripts are being saved. Try again shortly.");
            }
            ScriptProcess process =
                    new ScriptProcess(command, new Script("check", "check", code, Duration.ZERO), DISCARDED);
            try {
                return process.awaitLoaded();
            } finally {
                process.kill("was only checked");
            }
        }
    }

    /** Ends the processes that have long had nothing to do. */
    public void shrink() {
        pool.shrink();
    }

    /** Ends every process; the scripts that are running fail. */
    public void close() {
        pool.close();
    }

    private ArrayNode run(ScriptProcess process, ScriptTask task) {
        int size = task.contexts().size();
        byte[] start = Json.bytes(new Start(task.style(), task.functions(), task.contexts()));
        if (size > 1 && start.length > MOST_BYTES_TOGETHER) {
            return run(process, task.part(0, size / 2)).addAll(run(process, task.part(size / 2, size)));
        }
        try {
            return new ScriptSession(vertx, patience, process, task, start).await();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw ProcessPool.stopping();
        }
    }
}
