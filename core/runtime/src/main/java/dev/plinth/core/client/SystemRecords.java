package dev.plinth.core.client;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.LargeWork;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.RecordsContract.QueueRequest;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteReply;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.memory.HeapSize;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** A service's typed access to one system table. Its methods block, so they belong on a virtual thread. */
public final class SystemRecords<T> {
    /** For the pages that queued work holds while it waits for receivers and scripts. Each table is a client. */
    private static final FairShare PAGES =
            new FairShare(HeapSize.shareOfHeap(1.0 / 32), HeapSize.shareOfHeap(1.0 / 32));

    /** A page of at most this is not counted, since only so many queues are served at once. */
    private static final long FREE_PAGE = HeapSize.PAGE / 32;

    private final Bus bus;
    private final String table;
    private final Class<T> type;
    private final Selection selection;

    /** @param type a record whose components are named as the selected fields */
    public SystemRecords(Bus bus, String table, Class<T> type, Selection selection) {
        this.bus = bus;
        this.table = table;
        this.type = type;
        this.selection = selection;
    }

    public List<T> list(Filter filter, List<SortKey> sort, long offset, int limit) {
        Page page = bus.call(
                        RecordsContract.LIST,
                        ListRequest.of(Scope.SYSTEM, table, new Query(filter, sort, selection, offset, limit)))
                .await();
        return records(page);
    }

    /**
     * Gives the work the first matching records, for those that may be large: at most a page of bytes, and one record
     * beyond. It must not keep a record that is larger than a page, which is accounted for only while the work runs.
     *
     * @param queue see {@link QueueRequest}
     */
    public <R> R withFirst(String queue, Filter filter, List<SortKey> sort, int limit, Function<List<T>, R> work) {
        IntFunction<Page> read = most -> bus.call(
                        RecordsContract.LIST_QUEUE,
                        new QueueRequest(table, queue, new Query(filter, sort, selection, 0, most)))
                .await();
        try (FairShare.Claim claim = PAGES.claim(table)) {
            Optional<List<T>> held = hold(claim, read, limit).map(this::records);
            if (held.isPresent()) {
                return work.apply(held.get());
            }
        }
        return LargeWork.JOBS.inTurn(() -> work.apply(records(read.apply(limit))));
    }

    public List<T> list(Filter filter) {
        return list(filter, List.of(), 0, Query.UNLIMITED);
    }

    public Optional<T> first(Filter filter) {
        return list(filter, List.of(), 0, 1).stream().findFirst();
    }

    /** One transaction, on any system tables. */
    public List<WriteReply.Outcome> write(Write... writes) {
        return bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, writes))
                .await()
                .outcomes();
    }

    /** Makes a {@link Write.Conditional} on this table. Returns whether a record matched, and so anything was written. */
    public boolean writeIf(Filter expected, ObjectNode values, Write... dependent) {
        return writeIf(bus, Scope.SYSTEM, new Write.Conditional(table, expected, values, List.of(dependent)));
    }

    /** @param scope a service's, in the database whose tables the dependent writes name */
    public static boolean writeIf(Bus bus, Scope scope, Write.Conditional write) {
        WriteReply reply =
                bus.call(RecordsContract.WRITE, WriteRequest.of(scope, write)).await();
        return reply.outcomes().getFirst().affected() > 0;
    }

    /** Where other queues leave no room for a page, one record is tried, so that small records never wait for it. */
    private static Optional<Page> hold(FairShare.Claim claim, IntFunction<Page> read, int limit) {
        Page page = read.apply(limit);
        int bytes = page.items().length;
        if (bytes > 2 * HeapSize.PAGE) {
            return Optional.empty();
        }
        if (bytes <= FREE_PAGE || claim.tryGrow(bytes)) {
            return Optional.of(page);
        }
        return limit > 1 ? hold(claim, read, 1) : Optional.empty();
    }

    private List<T> records(Page page) {
        try (AnswerMemory memory = AnswerMemory.forPart()) {
            return Stream.of((Object[]) memory.parse(page.items(), type.arrayType()))
                    .map(type::cast)
                    .toList();
        }
    }
}
