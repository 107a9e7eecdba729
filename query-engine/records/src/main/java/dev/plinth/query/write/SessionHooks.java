package dev.plinth.query.write;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.contract.scripts.HookEvent;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.SealedJson;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.RowLock;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs the hooks that one session's writes wait for, and stores the runs of the others in its transaction. Blocks. */
final class SessionHooks {
    private static final int MOST_IN_CALL = 250;

    private final WriteSession session;
    private final SessionParts parts;
    private final HookRecords records;

    /** What a write did to a row. */
    record Written(
            Access access, @Nullable Row before, @Nullable Row after) {
        Row row() {
            return after != null ? after : requireNonNull(before);
        }

        long bytes() {
            return (before == null ? 0 : before.heapSize()) + (after == null ? 0 : after.heapSize());
        }

        HookEvent event() {
            if (before == null) {
                return HookEvent.AFTER_CREATE;
            }
            return after == null ? HookEvent.AFTER_DELETE : HookEvent.AFTER_UPDATE;
        }
    }

    SessionHooks(WriteSession session, SessionParts parts) {
        this.session = session;
        this.parts = parts;
        this.records = new HookRecords(parts.rows(), parts.accounts());
    }

    void beforeCreate(List<PreparedWrite> drafts) {
        isolate(drafts.getFirst().table(), Action.CREATE);
        for (HookDefinition hook : parts.hookSet().inWrite(drafts.getFirst().table(), HookEvent.BEFORE_CREATE)) {
            drafts.forEach(draft ->
                    ImpliedValues.addToDefaults(draft.input(), draft.access().now()));
            apply(hook, drafts, run(hook, drafts.getFirst().access(), drafts, draft -> subject(draft, null)));
        }
    }

    void beforeUpdate(List<WriteSession.Revision> revisions) {
        PreparedWrite first = revisions.getFirst().draft();
        isolate(first.table(), Action.UPDATE);
        for (HookDefinition hook : parts.hookSet().inWrite(first.table(), HookEvent.BEFORE_UPDATE)) {
            revisions.forEach(each -> ImpliedValues.addToRow(each.draft().input(), each.row(), parts.rows()));
            apply(
                    hook,
                    revisions.stream().map(WriteSession.Revision::draft).toList(),
                    run(hook, first.access(), revisions, each -> subject(each.draft(), records.of(each.row()))));
            revisions.forEach(each -> ImpliedValues.dropKey(each.draft().input(), each.row()));
        }
    }

    void beforeDelete(Access access, List<RowLock> rows) {
        isolate(rows.getFirst().table(), Action.DELETE);
        for (HookDefinition hook : parts.hookSet().inWrite(rows.getFirst().table(), HookEvent.BEFORE_DELETE)) {
            parts.rows()
                    .locks()
                    .inPages(rows, 0, page -> run(hook, access, page, row -> subject(new Written(access, row, null))));
        }
    }

    /** Stores the runs of queued after-hooks, and gives what {@link #afterWrite} is still to do. */
    List<Written> created(List<PreparedWrite> drafts, List<Row> stored) {
        Table table = drafts.getFirst().table();
        Supplier<List<Written>> written = () -> IntStream.range(0, drafts.size())
                .mapToObj(index -> new Written(drafts.get(index).access(), null, stored.get(index)))
                .toList();
        if (!parts.hookSet().queued(table, HookEvent.AFTER_CREATE).isEmpty()) {
            enqueue(written.get());
        }
        return parts.hookSet().inWrite(table, HookEvent.AFTER_CREATE).isEmpty() ? List.of() : written.get();
    }

    /**
     * Does one caller's updates and deletes, in any tables, and stores the runs of their queued after-hooks.
     *
     * @param awaited is given what {@link #afterWrite} is still to do
     */
    <T> T watching(Access access, List<Written> awaited, Function<RowStore, T> work) {
        List<Written> hooked = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        T result = work.apply(parts.rows().watchedBy((before, after) -> {
            Written written = new Written(access, before, after);
            if (!parts.hookSet().inWrite(before.table(), written.event()).isEmpty()) {
                isolate(before.table(), written.event().action());
                parts.rows().locks().memory().holdEvent(written.bytes());
                awaited.add(written);
            }
            if (!parts.hookSet().queued(before.table(), written.event()).isEmpty()) {
                hooked.add(written);
                if (bytes.addAndGet(written.bytes()) >= HeapSize.PAGE) {
                    enqueue(hooked);
                    hooked.clear();
                    bytes.set(0);
                }
            }
        }));
        enqueue(hooked);
        return result;
    }

    /** Runs the after-hooks that are {@code inTransaction}, once a write is whole and has met its rules. */
    void afterWrite(List<Written> awaited) {
        Map<List<HookDefinition>, List<Written>> byHooks = new LinkedHashMap<>();
        awaited.forEach(each -> byHooks.computeIfAbsent(
                        parts.hookSet().inWrite(each.row().table(), each.event()), _ -> new ArrayList<>())
                .add(each));
        byHooks.forEach((hooks, written) ->
                hooks.forEach(hook -> run(hook, written.getFirst().access(), written, this::subject)));
        awaited.stream()
                .filter(each -> each.before() != null)
                .forEach(each -> parts.rows().locks().memory().releaseEvents(each.bytes()));
    }

    /** Before the first hook runs, so that none runs in vain. */
    private void isolate(Table table, Action action) {
        if (parts.hookSet().reads(table, action)) {
            parts.attempt().requireSerializable();
        }
    }

    private void enqueue(List<Written> written) {
        if (written.isEmpty()) {
            return;
        }
        Access any = written.getFirst().access();
        Access service = new Access(any.catalog(), new Caller.Service(), any.limits(), any.now());
        Table queue = service.table(Database.DEFAULT, AfterHookRun.TABLE);
        String now = any.now().truncatedTo(ChronoUnit.MILLIS).toString();
        List<RecordInput> runs = new ArrayList<>();
        for (Written each : written) {
            requireFits(each, any.limits());
            String run = SealedJson.seal(
                    parts.cipher(),
                    new AfterHookRun(
                            AfterHookRun.FORMAT,
                            subject(each),
                            session.nesting().depth() + 1));
            for (HookDefinition hook : parts.hookSet().queued(each.row().table(), each.event())) {
                RecordInput input = new RecordInputReader(service, queue, false)
                        .read(Json.object()
                                .put("hookId", hook.id())
                                .put("run", run)
                                .put("dueAt", now));
                ImpliedValues.ofCreate(input, any.now());
                runs.add(input);
            }
        }
        parts.rows().insert(queue, runs);
        parts.announced().add(AfterHookRun.TABLE);
    }

    /** A run is stored and read as one record, and holds both {@code ctx.record} and {@code ctx.previous}. */
    private static void requireFits(Written written, Limits limits) {
        Row before = written.before();
        long size = RecordSize.ofRow(written.row()) + (before == null ? 0 : RecordSize.ofRow(before));
        if (size > limits.recordBytes()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The after-hooks of "
                    + written.row().table().name() + " would be given " + size
                    + " bytes in ctx.record and ctx.previous together, and may be given " + limits.recordBytes()
                    + " (MAX_RECORD_SIZE).");
        }
    }

    private <T> List<HookContract.Edit> run(
            HookDefinition hook, Access access, List<T> items, Function<T, HookContract.Subject> subject) {
        List<HookContract.Edit> edits = new ArrayList<>(items.size());
        for (int start = 0; start < items.size(); start += MOST_IN_CALL) {
            List<T> some = items.subList(start, Math.min(start + MOST_IN_CALL, items.size()));
            edits.addAll(parts.hooks()
                    .run(session, access, hook, some.stream().map(subject).toList()));
        }
        return edits;
    }

    private void apply(HookDefinition hook, List<PreparedWrite> drafts, List<HookContract.Edit> edits) {
        try {
            for (int index = 0; index < drafts.size(); index++) {
                records.apply(edits.get(index), drafts.get(index));
            }
        } catch (PlinthException refusal) {
            throw refusal.at("In what the hook \"" + hook.name() + "\" set");
        }
    }

    private HookContract.Subject subject(PreparedWrite draft, @Nullable ObjectNode previous) {
        return new HookContract.Subject(
                scope(draft.access(), draft.table()), records.of(draft.input(), previous), previous);
    }

    private HookContract.Subject subject(Written written) {
        Row before = written.before();
        return new HookContract.Subject(
                scope(written.access(), written.row().table()),
                records.of(written.row()),
                before == null ? null : records.of(before));
    }

    private static Scope scope(Access access, Table table) {
        return new Scope(
                table.database().equals(Database.SYSTEM) ? Database.DEFAULT : table.database(), access.caller());
    }
}
