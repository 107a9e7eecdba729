package dev.plinth.query.request;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.HookNesting;
import dev.plinth.query.write.ScriptWrites;
import dev.plinth.query.write.Transactions;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.TableUse;
import dev.plinth.store.admission.Admission;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.function.Supplier;

/** Takes write requests off the event loop and runs each in a transaction. Belongs to one verticle. */
public final class Writer {
    /**
     * Shared out by table. It is larger than the connection queue, so that the connection queue decides between
     * clients.
     */
    private static final int MOST_UNDER_WAY = Admission.MOST_WAITING + 1_024;

    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(10);

    private final Procedures procedures;
    private final Transactions transactions;
    private final FieldCipher cipher;
    private final GroupCommit sharedCommits;

    public Writer(Vertx vertx, Transactions transactions, FieldCipher cipher) {
        this.procedures = new Procedures(vertx, "writes", MOST_UNDER_WAY);
        this.transactions = transactions;
        this.cipher = cipher;
        this.sharedCommits = new GroupCommit(procedures, transactions, cipher, this::alone);
    }

    public Future<WriteReply> write(Access access, WriteRequest request) {
        if (!request.batch()
                && request.idempotency() == null
                && request.writes().size() == 1
                && request.writes().getFirst() instanceof Write.Create create) {
            Table table = access.table(request.scope().database(), create.table());
            access.require(table, Action.CREATE);
            if (isPlain(table, create) && !transactions.hooks().keepCreatesApart(table)) {
                return sharedCommits.create(access, table, request, create);
            }
        }
        return alone(access, request);
    }

    /** Nested writes, password hashing and syntax checks would hold up the others in a shared commit. */
    private static boolean isPlain(Table table, Write.Create create) {
        return !SystemTables.isAccounts(table)
                && !ScriptWrites.holdsScripts(table)
                && create.selection().expansions().isEmpty()
                && !LockOrder.nests(table, create.values());
    }

    private Future<WriteReply> alone(Access access, WriteRequest request) {
        return alone(access, request, HookNesting.NONE);
    }

    /** In a transaction that no other request shares. */
    public Future<WriteReply> alone(Access access, WriteRequest request, HookNesting nesting) {
        LockOrder order = new LockOrder(access, request);
        TableUse tables = order.tables();
        return procedures.run(tables.tables().toString(), () -> {
            boolean serializable = order.setsOffReadingHook(transactions.hooks().current());
            Supplier<WriteReply> write = () ->
                    transactions.run(nesting, tables, serializable, session -> run(session, access, request, order));
            try {
                return write.get();
            } catch (PlinthException refusal) {
                if (lostRaceToCreate(refusal, request)) {
                    return write.get();
                }
                throw refusal;
            }
        });
    }

    private WriteReply run(WriteSession session, Access access, WriteRequest request, LockOrder order) {
        if (isBookkeeping(request)) {
            session.limitSilence(LONGEST_SILENCE);
        }
        Supplier<WriteReply> writes = () -> {
            order.lock(session);
            if (order.isPartial()) {
                session.expectDeadlocks();
            }
            return new RequestWrites(session, cipher, access, request).run();
        };
        WriteRequest.Idempotency idempotency = request.idempotency();
        return idempotency == null
                ? writes.get()
                : new IdempotentWrites(session, cipher, access).once(request.scope(), idempotency, writes);
    }

    /**
     * Leases, claims and positions. They never wait for a hook or a client, and a node that froze while it had one
     * locked would stop that job or group on every other node.
     */
    private static boolean isBookkeeping(WriteRequest request) {
        return request.scope().equals(Scope.SYSTEM)
                && request.possibleWrites().stream()
                        .allMatch(write ->
                                write.table().startsWith("_") || write.table().equals(MailContract.TABLE));
    }

    /** An upsert that lost a race to create its record will find the record the second time. */
    private static boolean lostRaceToCreate(PlinthException refusal, WriteRequest request) {
        return refusal.code() == ErrorCode.UNIQUE_VIOLATION
                && request.possibleWrites().stream()
                        .anyMatch(write -> write instanceof Write.Upsert
                                || write instanceof Write.UpsertOn
                                || write instanceof Write.UpdateWhere);
    }
}
