package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.capacity.HeapSize;
import dev.plinth.core.capacity.LargeWork;
import dev.plinth.core.filter.Filter;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A service's typed access to one system table. Its methods block, so they belong on a virtual thread. */
public final class SystemRecords<T> {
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
        Supplier<Page> read = () -> bus.call(
                        RecordsContract.LIST_QUEUE,
                        new QueueRequest(table, queue, new Query(filter, sort, selection, 0, limit)))
                .await();
        Optional<List<T>> small = Optional.of(read.get())
                .filter(page -> page.items().length <= 2 * HeapSize.PAGE)
                .map(this::records);
        return small.isPresent()
                ? work.apply(small.get())
                : LargeWork.JOBS.inTurn(() -> work.apply(records(read.get())));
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

    private List<T> records(Page page) {
        try (AnswerMemory memory = AnswerMemory.forPart()) {
            return Stream.of((Object[]) memory.parse(page.items(), type.arrayType()))
                    .map(type::cast)
                    .toList();
        }
    }
}
