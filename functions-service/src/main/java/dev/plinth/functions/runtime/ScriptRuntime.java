package dev.plinth.functions.runtime;

import static dev.plinth.core.settings.SettingRegistry.SCRIPT_PROCESSES;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.functions.outbound.OutboundClient;
import dev.plinth.functions.outbound.OutboundGuard;
import dev.plinth.functions.sandbox.ProcessPool;
import dev.plinth.functions.sandbox.SandboxCommand;
import dev.plinth.functions.sandbox.ScriptProcess;
import dev.plinth.functions.sandbox.ScriptSession;
import dev.plinth.functions.sandbox.ScriptTask;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Invocation.HostFunction;
import dev.plinth.functions.script.ScriptRunner;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs scripts in child processes, and gives them their {@code ctx}. Its methods block. */
public final class ScriptRuntime implements ScriptRunner {
    private final Bus bus;
    private final ScriptLog log;
    private final ContextCalls builtIn;
    private final int processes;
    private final Map<Lane, ProcessPool> pools = new EnumMap<>(Lane.class);
    private final Map<String, Function<Scope, HostFunction>> provided = new ConcurrentHashMap<>();
    private volatile boolean closed;

    /** Each has processes of its own, since a script in one may be waiting for a script in another. */
    public enum Lane {
        BEFORE_HOOKS,
        ROUTES,
        BACKGROUND,
        SYNTAX_CHECKS
    }

    /** Make it in a verticle's {@code start}. */
    public ScriptRuntime(Bus bus, Settings settings, ScriptLog log) {
        this.bus = bus;
        this.log = log;
        this.builtIn = new ContextCalls(log, new Fetch(new OutboundClient(bus.vertx(), new OutboundGuard(settings))));
        SandboxCommand command = new SandboxCommand(settings);
        this.processes = settings.get(SCRIPT_PROCESSES);
        for (Lane lane : Lane.values()) {
            pools.put(lane, new ProcessPool(command, lane == Lane.SYNTAX_CHECKS ? 1 : processes));
        }
    }

    @Override
    public JsonNode run(Invocation invocation) {
        return run(invocation, _ -> {});
    }

    @Override
    public JsonNode run(Invocation invocation, Consumer<PlinthException> outages) {
        return runInBackground(invocation, 0, outages);
    }

    /** @param depth how many hooks have led to it */
    public JsonNode runInBackground(Invocation invocation, int depth, Consumer<PlinthException> outages) {
        HostAccess host = new HostAccess.Autocommit(bus, depth, outages);
        AtomicBoolean began = new AtomicBoolean();
        Worker.progress(ProcessPool.LONGEST_WAIT);
        try {
            return borrow(Lane.BACKGROUND, process -> {
                        began.set(true);
                        // A fetch that begins at the last moment has the whole timeout again.
                        Worker.progress(invocation.script().timeout().multipliedBy(2));
                        return runEach(process, List.of(invocation), false, host);
                    })
                    .get(0);
        } catch (PlinthException failure) {
            if (closed || !began.get()) {
                outages.accept(failure);
            }
            throw failure;
        }
    }

    /** @param depth how many hooks have led to it */
    public JsonNode run(Lane lane, Invocation invocation, int depth) {
        return borrow(
                        lane,
                        process -> runEach(
                                process, List.of(invocation), false, new HostAccess.Autocommit(bus, depth, _ -> {})))
                .get(0);
    }

    @Override
    public int processes() {
        return processes;
    }

    @Override
    public void check(String code) {
        borrow(Lane.SYNTAX_CHECKS, process -> {
            process.check(code);
            return Nothing.NOTHING;
        });
    }

    @Override
    public void provide(String name, Function<Scope, HostFunction> function) {
        provided.put(name, function);
    }

    public <T> T borrow(Lane lane, Function<ScriptProcess, T> work) {
        try {
            return requireNonNull(pools.get(lane)).lend(work);
        } catch (PlinthException failure) {
            throw closed ? ProcessPool.stopping() : failure;
        }
    }

    /**
     * Gives a result for each run, or fails with the first that fails.
     *
     * @param runs of one script, differing only in their scopes and values
     */
    public ArrayNode runEach(ScriptProcess process, List<Invocation> runs, boolean reportsEdits, HostAccess host) {
        Invocation first = runs.getFirst();
        Set<String> functions = new HashSet<>(provided.keySet());
        functions.addAll(first.functions().keySet());
        ScriptTask task = new ScriptTask(
                first.script(),
                first.prelude(),
                functions,
                runs.stream().map(ScriptRuntime::context).toList(),
                reportsEdits,
                (run, function, arguments) -> answer(runs.get(run), host, function, arguments));
        try {
            return new ScriptSession(process, task).run();
        } catch (PlinthException failure) {
            if (failure.code() == ErrorCode.SCRIPT_FAILED && !closed) {
                log.error(first.script(), failure.getMessage());
            }
            throw failure;
        }
    }

    public void shrink() {
        pools.values().forEach(ProcessPool::shrink);
    }

    /** Ends every process; the scripts that are running fail. */
    public void close() {
        closed = true;
        pools.values().forEach(ProcessPool::close);
    }

    public boolean isClosed() {
        return closed;
    }

    private static ObjectNode context(Invocation run) {
        return Json.object()
                .<ObjectNode>set("user", ScriptCallers.user(run.scope().caller()))
                .setAll(run.values());
    }

    private JsonNode answer(Invocation run, HostAccess host, String function, ArrayNode arguments) {
        if (function.startsWith("$")) {
            return builtIn.answer(run, host, function, arguments);
        }
        host.leavingProcess();
        HostFunction own = run.functions().get(function);
        return (own != null ? own : requireNonNull(provided.get(function)).apply(run.scope())).call(arguments);
    }
}
