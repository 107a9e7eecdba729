package dev.plinth.functions.runtime;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.functions.log.ScriptLog;
import dev.plinth.functions.outbound.OutboundClient;
import dev.plinth.functions.outbound.OutboundGuard;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import dev.plinth.functions.sandbox.ProcessPool;
import dev.plinth.functions.sandbox.Sandbox;
import dev.plinth.functions.sandbox.ScriptFailure;
import dev.plinth.functions.sandbox.ScriptResponse;
import dev.plinth.functions.sandbox.ScriptTask;
import dev.plinth.functions.sandbox.SessionResources;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Invocation.HostFunction;
import dev.plinth.functions.script.ScriptRunner;
import dev.plinth.functions.secret.ScriptSecrets;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs scripts in the sandbox, and gives them their {@code ctx}. Its methods block. */
public final class ScriptRuntime implements ScriptRunner {
    /** For a process to start and load its function, and for a call's wait behind others. */
    private static final Duration MARGIN = Duration.ofSeconds(40);

    private static final byte[] NO_BODY = new byte[0];

    private final Bus bus;
    private final ScriptSecrets secrets;
    private final ScriptOutput output;
    private final Sandbox sandbox;
    private final Map<String, ContextPart> parts;
    private final Map<String, Function<Scope, HostFunction>> provided = new ConcurrentHashMap<>();
    private volatile boolean closed;

    /** Make it in a verticle's {@code start}. */
    public ScriptRuntime(Bus bus, Settings settings, ScriptLog log) {
        this.bus = bus;
        this.secrets = new ScriptSecrets(bus, settings);
        this.output = new ScriptOutput(log, secrets::mask);
        this.sandbox = new Sandbox(bus.vertx(), settings, output);
        this.parts = Map.ofEntries(
                Map.entry("$cache", new ScriptCache()),
                Map.entry("$db", new ScriptDatabase(bus)),
                Map.entry("$fetch", new Fetch(new OutboundClient(bus.vertx(), new OutboundGuard(settings)))),
                Map.entry("$files", new ScriptFiles(bus, settings)),
                Map.entry("$log", output),
                Map.entry("$mail", new ScriptMail(bus, FieldCipher.from(settings))));
    }

    /** Does not block. */
    public Future<?> start() {
        return secrets.start();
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
        Host host = new Host(List.of(invocation), new HostAccess.Autocommit(bus, depth, outages), true, _ -> {});
        Worker.progress(invocation.script().timeout().multipliedBy(2).plus(MARGIN));
        try {
            return run(host, NO_BODY).get(0);
        } catch (PlinthException failure) {
            if (closed || (!host.scriptFailed && failure.status() == ErrorCode.UNAVAILABLE.status())) {
                outages.accept(failure);
            }
            throw failure;
        }
    }

    /**
     * Gives what a route returned, unless that was a {@code Response}. It then returns when the response has been sent.
     *
     * @param responses takes the response, and must close its stream
     */
    public Optional<JsonNode> runRoute(Invocation invocation, byte[] body, Consumer<ScriptResponse> responses) {
        HostAccess access = new HostAccess.Autocommit(bus, 0, _ -> {});
        List<Invocation> runs = List.of(invocation);
        return Optional.ofNullable(
                run(new Host(runs, access, forAdmins(runs), responses), body).get(0));
    }

    /**
     * Gives a result for each run, or fails with the first that fails.
     *
     * @param runs of one script, differing only in their scopes and values
     */
    public ArrayNode runEach(List<Invocation> runs, HostAccess access) {
        return run(new Host(runs, access, forAdmins(runs), _ -> {}), NO_BODY);
    }

    @Override
    public String mask(String text) {
        secrets.environment();
        return secrets.mask(text);
    }

    @Override
    public void check(String code) {
        sandbox.check(code).ifPresent(failure -> {
            throw output.mistake(failure, code);
        });
    }

    @Override
    public void provide(String name, Function<Scope, HostFunction> function) {
        provided.put(name, function);
    }

    /** The same refusal, with no secret in it. */
    public PlinthException masked(PlinthException refusal) {
        return output.masked(refusal);
    }

    public void shrink() {
        sandbox.shrink();
    }

    /** Ends every process; the scripts that are running fail. */
    public void close() {
        closed = true;
        sandbox.close();
    }

    public boolean isClosed() {
        return closed;
    }

    private ArrayNode run(Host host, byte[] body) {
        Invocation first = host.invocations.getFirst();
        Set<String> functions = new HashSet<>(provided.keySet());
        functions.addAll(first.functions().keySet());
        List<ObjectNode> contexts =
                host.invocations.stream().map(ScriptRuntime::context).toList();
        return sandbox.run(new ScriptTask(
                first.script(), first.style(), functions, secrets.environment(), contexts, 0, body, host));
    }

    private static ObjectNode context(Invocation run) {
        return Json.object()
                .<ObjectNode>set("user", ScriptCallers.user(run.scope().caller()))
                .setAll(run.values());
    }

    private static boolean forAdmins(List<Invocation> runs) {
        return runs.stream()
                .allMatch(run -> ScriptCallers.isAdminInPerson(run.scope().caller()));
    }

    /** The server's side of one task. */
    private final class Host implements ScriptTask.Host {
        private final List<Invocation> invocations;
        private final HostAccess access;
        private final boolean toAdmin;
        private final Consumer<ScriptResponse> responses;
        private final @Nullable Trace trace = Trace.current();
        private final Map<Integer, ScriptRun> runs = new HashMap<>();

        /** Whether the task's failure is the script's own, and not a want of memory or of a process. */
        private volatile boolean scriptFailed;

        Host(List<Invocation> invocations, HostAccess access, boolean toAdmin, Consumer<ScriptResponse> responses) {
            this.invocations = invocations;
            this.access = access;
            this.toAdmin = toAdmin;
            this.responses = responses;
        }

        @Override
        public Future<HostAnswer> call(SessionResources session, HostCall call) {
            Invocation invocation = invocations.get(call.index());
            String name = call.name();
            ContextPart part = parts.get(name.contains(".") ? name.substring(0, name.indexOf('.')) : name);
            if (part != null) {
                return part.answer(
                        runs.computeIfAbsent(call.index(), _ -> new ScriptRun(invocation, access, session)), call);
            }
            access.leavingProcess();
            HostFunction own = invocation.functions().get(name);
            return HostAnswer.of(
                    (own != null ? own : requireNonNull(provided.get(name)).apply(invocation.scope()))
                            .call(call.arguments()));
        }

        @Override
        public void respond(ScriptResponse response) {
            responses.accept(response);
        }

        @Override
        public PlinthException thrown(ScriptFailure failure, @Nullable PlinthException refusal) {
            scriptFailed = true;
            return closed
                    ? ProcessPool.stopping()
                    : output.thrown(invocations.getFirst().script(), failure, refusal, toAdmin, trace);
        }

        @Override
        public PlinthException stopped(String how) {
            scriptFailed = true;
            return closed
                    ? ProcessPool.stopping()
                    : output.stopped(invocations.getFirst().script(), how, trace);
        }
    }
}
