package dev.plinth.query.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.changes.Checkpoints;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.secrets.SecretsContract;
import dev.plinth.core.events.EventHistory;
import dev.plinth.core.redis.EventStreams;
import dev.plinth.core.redis.RedisLink;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Moves one page at a time from the previous key to the current one. It writes straight to the store, so it makes no
 * event, runs no hook and leaves {@code updatedAt} alone. A page may be done twice. Blocks.
 */
final class Resealer {
    private static final int MOST_ROWS = 200;
    private static final int MOST_EVENTS = 1_000;
    private static final int MOST_NAMED = 20;
    private static final String GROUPS = "_realtime_groups";

    private final Bus bus;
    private final RecordStore store;
    private final Reader reader;
    private final RedisLink redis;
    private final FieldCipher cipher;
    private PageSize size = new PageSize(MOST_ROWS);

    record Advance(RotationPass.Place place, SecretsContract.Progress progress) {}

    private record Step(RotationPass.Stage stage, SealedTable holder) {
        boolean isBefore(RotationPass.Place place) {
            return stage == place.stage() ? holder.table().id() < place.tableId() : stage.compareTo(place.stage()) < 0;
        }
    }

    /** What one page held. */
    private final class Page {
        final List<String> unreadable = new ArrayList<>();
        long checked;
        long stale;
        /** Null when it was the step's last. */
        @Nullable
        String last;

        void count(long columnId, String value, Supplier<String> place) {
            FieldCipher.Opener opener = cipher.openerOf(columnId, value);
            if (opener == FieldCipher.Opener.NEITHER) {
                unreadable.add(place.get());
            }
            stale += opener == FieldCipher.Opener.PREVIOUS ? 1 : 0;
        }
    }

    /** @param reader must show no write that may yet be undone */
    Resealer(Bus bus, RecordStore store, Reader reader, RedisLink redis, FieldCipher cipher) {
        this.bus = bus;
        this.store = store;
        this.reader = reader;
        this.redis = redis;
        this.cipher = cipher;
    }

    Advance next(Catalog catalog, RotationPass.Place place, SecretsContract.Progress before) {
        List<Step> steps = steps(catalog);
        int index = (int) steps.stream().filter(step -> step.isBefore(place)).count();
        if (index == steps.size()) {
            return new Advance(
                    place,
                    new SecretsContract.Progress(
                            before.startedAt(),
                            bus.clock().instant(),
                            index,
                            index,
                            "",
                            0,
                            0,
                            before.reencrypted(),
                            before.unreadable(),
                            before.firstUnreadable()));
        }
        Step step = steps.get(index);
        Table table = step.holder().table();
        boolean events = step.stage() == RotationPass.Stage.EVENTS;
        String after = step.stage() == place.stage() && table.id() == place.tableId() ? place.after() : null;
        long total = after != null ? before.total() : events ? lastEvent(table) : count(table);
        Page page = events ? events(catalog, step.holder(), after, total) : rows(catalog, step.holder(), after);
        return new Advance(
                new RotationPass.Place(step.stage(), table.id() + (page.last == null ? 1 : 0), page.last),
                new SecretsContract.Progress(
                        before.startedAt(),
                        null,
                        index + 1,
                        steps.size(),
                        (events ? "events of " : "") + step.holder().name(),
                        (after == null ? 0 : before.done()) + page.checked,
                        total,
                        before.reencrypted() + page.stale,
                        before.unreadable() + page.unreadable.size(),
                        Stream.concat(before.firstUnreadable().stream(), page.unreadable.stream())
                                .limit(MOST_NAMED)
                                .toList()));
    }

    private static List<Step> steps(Catalog catalog) {
        List<Step> steps = new ArrayList<>();
        for (SealedTable holder : SealedTable.all(catalog)) {
            steps.add(new Step(
                    holder.form() == SealedTable.Form.EVENT ? RotationPass.Stage.DEAD_LETTERS : RotationPass.Stage.ROWS,
                    holder));
            if (holder.form() == SealedTable.Form.VALUES) {
                steps.add(new Step(RotationPass.Stage.EVENTS, holder));
            }
        }
        steps.sort(Comparator.comparing(Step::stage));
        return steps;
    }

    /** Whole rows are read, since locking them does that too, and the page must be sized for it. */
    private Page rows(Catalog catalog, SealedTable holder, @Nullable String after) {
        Table table = holder.table();
        size = after == null ? new PageSize(MOST_ROWS) : size;
        PartialResult portion = reader.select(
                        Select.columns(table, table.columns(), RowKeys.beyond(table, after), size.rows())
                                .byKey(),
                        size.budget())
                .await();
        Page page = new Page();
        List<List<Object>> staleKeys = new ArrayList<>();
        for (Object[] cells : portion.rows()) {
            Row row = new Row(table, cells);
            long staleBefore = page.stale;
            holder.columns()
                    .forEach(column -> holder.visit(row, column, catalog, (columnId, value) -> {
                        page.count(columnId, value, () -> holder.place(row, column));
                        return value;
                    }));
            if (page.stale > staleBefore) {
                staleKeys.add(row.key());
            }
        }
        if (!staleKeys.isEmpty()) {
            store.transact(transaction -> reseal(transaction, catalog, holder, staleKeys));
        }
        page.checked = portion.rows().size();
        page.last = size.advance(portion)
                ? RowKeys.of(table, new Row(table, portion.rows().getLast())::value)
                : null;
        return page;
    }

    /** The values are those of the locked rows, so a write that came in between is kept. */
    private List<Row> reseal(Transaction transaction, Catalog catalog, SealedTable holder, List<List<Object>> keys) {
        Table table = holder.table();
        List<Object[]> changes =
                transaction
                        .lock(table, RecordKeys.matchingAny(table, keys), Transaction.Intent.UPDATE, keys.size())
                        .stream()
                        .map(row -> Stream.concat(
                                        row.key().stream(),
                                        holder.columns().stream()
                                                .map(column -> holder.visit(row, column, catalog, cipher::reseal)))
                                .toArray())
                        .toList();
        return changes.isEmpty() ? List.of() : transaction.update(table, holder.columns(), changes);
    }

    private Page events(Catalog catalog, SealedTable holder, @Nullable String after, long until) {
        Set<Long> columnIds = SealedTable.encryptedColumns(catalog);
        long position = after == null ? 0 : Long.parseLong(after);
        List<Outbox.Batch> batches = store.outbox().read(holder.table().id(), position, MOST_EVENTS);
        Page page = new Page();
        for (Outbox.Batch batch : batches) {
            String lines = new String(batch.lines(), UTF_8);
            String resealed = SealedTable.visitEvents(lines, columnIds, (columnId, value) -> {
                page.count(columnId, value, () -> "an event of " + holder.name());
                return cipher.reseal(columnId, value);
            });
            if (!resealed.equals(lines)) {
                store.outbox()
                        .rewrite(new Outbox.Batch(
                                batch.tableId(), batch.first(), batch.count(), resealed.getBytes(UTF_8)));
            }
        }
        long reached =
                batches.isEmpty() ? until : Math.min(until, batches.getLast().last());
        page.checked = reached - position;
        if (reached < until) {
            page.last = Long.toString(reached);
        } else {
            forgetCopies(catalog, holder.table());
        }
        return page;
    }

    /** Redis makes them again from the history. */
    private void forgetCopies(Catalog catalog, Table table) {
        EventStreams streams = new EventStreams(redis, store.outbox().installation());
        streams.forget(table.id());
        Table groups = catalog.find(Database.SYSTEM, GROUPS).orElseThrow();
        Condition ofTable = Condition.equal(groups.column(Checkpoints.TABLE_ID).orElseThrow(), table.id());
        KeyedSelect select = new KeyedSelect(reader, groups);
        for (List<String> ids = select.keysAfter(ofTable, null, MOST_ROWS).await();
                !ids.isEmpty();
                ids = select.keysAfter(ofTable, ids.getLast(), MOST_ROWS).await()) {
            ids.forEach(streams::forgetGroup);
        }
    }

    /** The answer waits until all that was in the outbox has moved to the history. */
    private long lastEvent(Table table) {
        return new EventHistory(bus, table.id()).head();
    }

    /** It is only shown, so a table that takes too long to count is not held up by that. */
    private long count(Table table) {
        return reader.count(table, Condition.TRUE).otherwise(0L).await();
    }
}
