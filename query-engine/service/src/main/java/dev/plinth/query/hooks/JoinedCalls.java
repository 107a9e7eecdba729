package dev.plinth.query.hooks;

import dev.plinth.core.access.Access;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.files.FileDataCalls;
import dev.plinth.query.request.RequestWrites;
import dev.plinth.query.search.SearchContext;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.InterceptedReader;
import dev.plinth.store.StoreErrors;
import dev.plinth.store.TableUse;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Outbox;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** Lets scripts work in the transactions of this query engine. Safe to share between threads. */
public final class JoinedCalls {
    private final String instance = UUID.randomUUID().toString();
    private final AtomicLong numbers = new AtomicLong();
    private final Map<String, JoinedScript> underWay = new ConcurrentHashMap<>();
    private final Bus bus;
    private final Outbox outbox;
    private final FieldCipher cipher;

    public JoinedCalls(Bus bus, Outbox outbox, FieldCipher cipher) {
        this.bus = bus;
        this.outbox = outbox;
        this.cipher = cipher;
    }

    Future<?> start() {
        return bus.serve(HookContract.JOINED.instance(instance), joined -> {
            JoinedScript script = underWay.get(joined.script());
            return script == null ? Future.failedFuture(JoinedScript.givenUp()) : script.ask(joined.call());
        });
    }

    /**
     * Gives the carrier a script's calls until it has ended. Blocks.
     *
     * @param run begins the script, and tells it where its calls are to go
     */
    <T> T serve(JoinedScript.Carrier carrier, Function<HookContract.Line, Future<T>> run) {
        HookContract.Line line = new HookContract.Line(instance, instance + "/" + numbers.incrementAndGet());
        JoinedScript script = new JoinedScript(carrier);
        underWay.put(line.call(), script);
        try {
            return script.await(run.apply(line));
        } finally {
            underWay.remove(line.call());
        }
    }

    /**
     * Blocks.
     *
     * @param access the transaction's own; the call says who acts
     * @param writing gives the session for a write
     */
    DataCall.Result carryOut(WriteSession session, Supplier<WriteSession> writing, Access access, DataCall call) {
        Access acting = new Access(access.catalog(), call.scope().caller(), access.limits(), access.now());
        if (call.reads()) {
            session.attempt().requireSerializable();
        }
        if (!call.operation().writes()) {
            return read(session.reader(), acting, call);
        }
        if (call.operation() == DataCall.Operation.ENQUEUE) {
            session.announce(call.table());
            return write(session, acting, call);
        }
        session.expectDeadlocks();
        return call.operation() == DataCall.Operation.CREATE_FILE
                ? FileDataCalls.create(writing.get(), cipher, acting, call)
                : write(writing.get(), acting, call);
    }

    private DataCall.Result write(WriteSession session, Access access, DataCall call) {
        try {
            return DataWrites.result(
                    call, new RequestWrites(session, cipher, access, DataWrites.request(access, call)).run());
        } catch (PlinthException refusal) {
            // An upsert that lost a race to create its record will find the record the second time.
            boolean raced = call.operation() == DataCall.Operation.UPSERT
                    && refusal.code() == ErrorCode.UNIQUE_VIOLATION
                    && session.attempt().isFirst();
            throw raced ? StoreErrors.contended() : refusal;
        }
    }

    /** A search is many reads and calls at once, and expects all their answers on one event loop. */
    private DataCall.Result read(Reader reader, Access access, DataCall call) {
        if (call.operation() != DataCall.Operation.SEARCH) {
            return DataReads.answer(new SearchContext(bus, outbox, reader), cipher, access, call)
                    .await();
        }
        Context loop = bus.vertx().getOrCreateContext();
        Reader onLoop = new InterceptedReader(reader, new InterceptedReader.Interceptor() {
            @Override
            public <T> Future<T> around(TableUse use, Supplier<Future<T>> read) {
                return Future.fromCompletionStage(read.get().toCompletionStage(), loop);
            }
        });
        Promise<DataCall.Result> answer = Promise.promise();
        Runnable search = Trace.carriedInto(() -> Future.succeededFuture()
                .compose(_ -> DataReads.answer(new SearchContext(bus, outbox, onLoop), cipher, access, call))
                .onComplete(answer));
        loop.runOnContext(_ -> search.run());
        return answer.future().await();
    }
}
