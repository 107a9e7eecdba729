package dev.plinth.functions.hook;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.scripts.AfterHookRun;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The stored after-hook runs. A node claims some by putting off their due time, so that a dead node's come due again.
 * Each claim has a token, and what a node writes under a claim that another has taken over changes nothing.
 */
final class HookQueue {
    private static final String DUE_AT = "dueAt";
    private static final String CLAIM = "claim";
    private static final int MOST_AT_ONCE = 200;

    private final SystemRecords<Entry> entries;
    private final SystemRecords<Due> dueTimes;
    private final SystemRecords<Tries> tries;

    /** @param run an {@link AfterHookRun}, sealed */
    record Entry(long id, int hookId, String run, int failures) {}

    record Due(long id, int hookId, Instant dueAt) {}

    record Tries(long id, int failures) {}

    HookQueue(Bus bus) {
        this.tries = new SystemRecords<>(
                bus, AfterHookRun.TABLE, Tries.class, new Selection(List.of("id", "failures"), List.of()));
        this.entries = new SystemRecords<>(bus, AfterHookRun.TABLE, Entry.class, Selection.DEFAULT);
        this.dueTimes = new SystemRecords<>(
                bus, AfterHookRun.TABLE, Due.class, new Selection(List.of("id", "hookId", DUE_AT), List.of()));
    }

    /** The run that is due first, apart from those of these hooks. */
    Optional<Due> next(Set<Integer> exceptHooks) {
        Filter filter =
                exceptHooks.isEmpty() ? Filter.EVERYTHING : Filter.where("hookId", Operator.NOT_IN, exceptHooks);
        return dueTimes.list(filter, SortKey.parse(DUE_AT), 0, 1).stream().findFirst();
    }

    /** Gives the work the oldest of one hook's runs that are due, as far as this claim gets them. It must not keep them. */
    void claim(int hookId, UUID claim, Duration hold, Consumer<List<Entry>> work) {
        Filter due = Filter.and(
                Filter.where("hookId", Operator.EQUAL, hookId),
                Filter.where(DUE_AT, Operator.LESS_OR_EQUAL, Instant.now()));
        entries.withFirst(Integer.toString(hookId), due, SortKey.parse("id"), MOST_AT_ONCE, oldest -> {
            Filter chosen = among(oldest.stream().map(Entry::id).toList());
            entries.write(update(
                    Filter.and(chosen, due), dueAt(Instant.now().plus(hold)).put(CLAIM, claim.toString())));
            // Another node may have tried some of them meanwhile.
            Map<Long, Integer> failures = tries.list(Filter.and(chosen, under(claim))).stream()
                    .collect(Collectors.toMap(Tries::id, Tries::failures));
            work.accept(oldest.stream()
                    .filter(entry -> failures.containsKey(entry.id()))
                    .map(entry -> new Entry(entry.id(), hookId, entry.run(), requireNonNull(failures.get(entry.id()))))
                    .toList());
            return Nothing.NOTHING;
        });
    }

    /** Deletes those that are done with, and hands back those that were not reached. */
    void settle(UUID claim, List<Entry> finished, List<Entry> unreached) {
        entries.write(
                new Write.DeleteWhere(AfterHookRun.TABLE, held(claim, finished)),
                update(held(claim, unreached), dueAt(Instant.now())));
    }

    void retry(UUID claim, Entry entry, int failures, Duration wait) {
        entries.write(update(
                held(claim, List.of(entry)), dueAt(Instant.now().plus(wait)).put("failures", failures)));
    }

    private static Filter held(UUID claim, List<Entry> claimed) {
        return Filter.and(among(claimed.stream().map(Entry::id).toList()), under(claim));
    }

    private static Filter under(UUID claim) {
        return Filter.where(CLAIM, Operator.EQUAL, claim.toString());
    }

    private static Filter among(List<Long> ids) {
        return Filter.where("id", Operator.IN, ids);
    }

    private static ObjectNode dueAt(Instant time) {
        return Json.object().put(DUE_AT, time.truncatedTo(ChronoUnit.MILLIS).toString());
    }

    private static Write update(Filter filter, ObjectNode values) {
        return new Write.UpdateWhere(AfterHookRun.TABLE, filter, values, null);
    }
}
