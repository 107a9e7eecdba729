package dev.plinth.query.request;

import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteReply.Effect;
import dev.plinth.core.contract.records.WriteReply.Outcome;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Table;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.write.HookNesting;
import dev.plinth.query.write.Transactions;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.TableUse;
import dev.plinth.store.write.Row;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Queue;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Group commit for plain creates: those that arrive together share one statement and one commit. No create waits for
 * company. It starts at once if its table has a free lane, and otherwise with all those queued when a lane becomes
 * free. Each is checked as its own caller, and if any is refused, each is run again alone. Belongs to one verticle.
 */
final class GroupCommit {
    private static final int LANES = 2;
    private static final int MOST_IN_GROUP = 256;
    private static final int MOST_WAITING = 2_048;

    /** A group belongs to no single client, so it does not count against the share of its first member. */
    private static final String CLIENT = "shared commits";

    private final Procedures procedures;
    private final Transactions transactions;
    private final FieldCipher cipher;
    private final BiFunction<Access, WriteRequest, Future<WriteReply>> alone;
    private final IdentityHashMap<Table, Line> lines = new IdentityHashMap<>();

    private record Waiting(
            Access access,
            WriteRequest request,
            Write.Create create,
            FairShare.Claim place,
            @Nullable Trace trace,
            Promise<WriteReply> reply) {}

    private static final class Line {
        final Queue<Waiting> waiting = new ArrayDeque<>();
        final FairShare places = new FairShare(MOST_WAITING, MOST_WAITING / 2);
        int busyLanes;
    }

    GroupCommit(
            Procedures procedures,
            Transactions transactions,
            FieldCipher cipher,
            BiFunction<Access, WriteRequest, Future<WriteReply>> alone) {
        this.procedures = procedures;
        this.transactions = transactions;
        this.cipher = cipher;
        this.alone = alone;
    }

    Future<WriteReply> create(Access access, Table table, WriteRequest request, Write.Create create) {
        Line line = lines.computeIfAbsent(table, _ -> new Line());
        FairShare.Claim place = line.places.tryClaim(Trace.currentClient(), 1);
        if (place == null) {
            return Future.failedFuture(ErrorCode.OVERLOADED.because(
                    "Too many writes to " + table.name() + " are waiting. Try again shortly."));
        }
        Waiting waiting = new Waiting(access, request, create, place, Trace.current(), Promise.promise());
        line.waiting.add(waiting);
        advance(table, line);
        return waiting.reply().future();
    }

    private void advance(Table table, Line line) {
        if (line.waiting.isEmpty() && line.busyLanes == 0) {
            lines.remove(table);
        }
        if (line.waiting.isEmpty() || line.busyLanes == LANES) {
            return;
        }
        List<Waiting> group = takeGroup(line.waiting);
        group.forEach(each -> each.place().close());
        line.busyLanes++;
        TableUse use = TableUse.writing(table);
        procedures.run(use.tables().toString(), () -> commit(table, use, group)).onComplete(outcome -> {
            line.busyLanes--;
            advance(table, line);
            for (int index = 0; index < group.size(); index++) {
                settle(group.get(index), outcome, index, group.size());
            }
        });
    }

    /** A group ends with the create that fills a page of memory, since all its rows are read back at once. */
    private static List<Waiting> takeGroup(Queue<Waiting> waiting) {
        List<Waiting> group = new ArrayList<>();
        long bytes = 0;
        while (!waiting.isEmpty() && group.size() < MOST_IN_GROUP && bytes < HeapSize.PAGE) {
            Waiting next = waiting.remove();
            group.add(next);
            bytes += HeapSize.of(next.create().values());
        }
        return group;
    }

    private List<Outcome> commit(Table table, TableUse use, List<Waiting> group) {
        Trace first = group.getFirst().trace();
        return Trace.with(
                first == null ? null : first.forClient(CLIENT),
                () -> transactions.runOnce(
                        group.size() > 1 ? HookNesting.SHARED : HookNesting.NONE,
                        use,
                        session -> write(session, table, group)));
    }

    /** A failure such as a lost connection may have come after the commit, so that one is never run again. */
    private void settle(Waiting waiting, AsyncResult<List<Outcome>> outcome, int index, int groupSize) {
        if (outcome.succeeded()) {
            waiting.reply().complete(new WriteReply(List.of(outcome.result().get(index))));
        } else if (outcome.cause() instanceof PlinthException refusal
                && (refusal.code() == ErrorCode.CONTENDED || (groupSize > 1 && isOneCallersFault(refusal)))) {
            Trace.with(waiting.trace(), () -> alone.apply(waiting.access(), waiting.request()))
                    .onComplete(waiting.reply());
        } else {
            waiting.reply().fail(outcome.cause());
        }
    }

    private static boolean isOneCallersFault(PlinthException refusal) {
        return refusal.code().status() < 500 || refusal.code() == ErrorCode.SCRIPT_FAILED;
    }

    private List<Outcome> write(WriteSession session, Table table, List<Waiting> group) {
        List<Row> rows = session.create(group.stream()
                .map(each -> session.draft(each.access(), table, each.create().values()))
                .toList());
        try (AnswerMemory memory = AnswerMemory.forPart()) {
            return IntStream.range(0, rows.size())
                    .mapToObj(index -> {
                        Waiting each = group.get(index);
                        WriteResults answers = new WriteResults(
                                session, cipher, each.access(), each.request().rendering(), memory);
                        return new Outcome(
                                Effect.CREATED,
                                answers.created(rows.get(index), each.create().selection()),
                                1);
                    })
                    .toList();
        }
    }
}
