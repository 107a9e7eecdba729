package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.EnabledScripts;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.HookEvent;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.HookSet;
import dev.plinth.query.write.Hooks;
import dev.plinth.query.write.WriteSession;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reaches hooks where they run, in the functions service. */
public final class BusHooks implements Hooks {
    private static final Pattern REACHES_OUT = Pattern.compile("\\b(db|fetch)\\b");

    /** Time to wait for a script process, and to start one. */
    private static final Duration MARGIN = Duration.ofSeconds(45);

    private static final Duration LONGEST_CALL = Duration.ofMinutes(10);

    private final String instance = UUID.randomUUID().toString();
    private final AtomicLong callNumbers = new AtomicLong();
    private final Map<String, HookCall> underWay = new ConcurrentHashMap<>();
    private final Bus bus;
    private final FieldCipher cipher;
    private final EnabledScripts<HookDefinition, HookSet> definitions;
    private volatile Set<Long> keptApart = Set.of();

    public BusHooks(Bus bus, FieldCipher cipher) {
        this.bus = bus;
        this.cipher = cipher;
        this.definitions = new EnabledScripts<>(bus, HookDefinition.TABLE, HookDefinition[].class, this::arrange);
    }

    Future<?> start() {
        return Future.all(definitions.listen(), bus.serve(HookContract.JOINED.instance(instance), this::join));
    }

    @Override
    public HookSet current() {
        return definitions.current().await();
    }

    @Override
    public void forget() {
        definitions.forget();
    }

    @Override
    public boolean keepCreatesApart(Table table) {
        return keptApart.contains(table.id());
    }

    @Override
    public List<HookContract.Edit> run(
            WriteSession session, Access access, HookDefinition hook, List<HookContract.Subject> subjects) {
        HookContract.Line line = new HookContract.Line(instance, instance + "/" + callNumbers.incrementAndGet());
        HookContract.Line outer = session.nesting().outer();
        HookContract.Call request = new HookContract.Call(
                hook, subjects, session.nesting().shared() ? null : line, outer == null ? null : outer.call());
        Duration longest = MARGIN.plusMillis((long) hook.timeoutMs() * subjects.size());
        Endpoint<HookContract.Call, HookContract.Edits> endpoint = (outer == null
                        ? HookContract.BEFORE
                        : HookContract.BEFORE.instance(outer.instance()))
                .waiting(Collections.min(List.of(longest, LONGEST_CALL)));
        HookCall call = new HookCall(session, access, cipher);
        underWay.put(line.call(), call);
        try {
            return call.await(bus.call(endpoint, request)).edits();
        } finally {
            underWay.remove(line.call());
        }
    }

    private Future<DataCall.Result> join(HookContract.JoinedCall joined) {
        HookCall call = underWay.get(joined.from().call());
        if (call == null) {
            throw ErrorCode.UNAVAILABLE.because("The write that this hook is for has been given up.");
        }
        return call.ask(joined);
    }

    /**
     * A guess from the script's text. If the guess is wrong, the hook is stopped at its first outside call, and run
     * again in its own transaction.
     */
    private HookSet arrange(List<HookDefinition> hooks) {
        keptApart = hooks.stream()
                .filter(hook -> hook.event() == HookEvent.BEFORE_CREATE
                        && REACHES_OUT.matcher(hook.code()).find())
                .map(HookDefinition::tableId)
                .collect(Collectors.toUnmodifiableSet());
        return new HookSet(hooks);
    }
}
