package dev.plinth.functions.jobs;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Worker;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import dev.plinth.core.value.Identifiers;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the code of cron jobs and workflows apart from their rows, which every claim and every step reads and writes.
 * Each version is stored once and never changes, so all the runs of a workflow share it, and a node may cache it. A
 * version that nothing uses any more is swept away. Its methods block.
 */
public final class JobCodeStore {
    /** The column in which a row names its code. */
    public static final String CODE_ID = "codeId";

    static final String TABLE = "plinth_job_code";

    /** Also how long unused code is kept, for a request that has read its id and not yet written it. */
    static final Duration SWEEP_INTERVAL = Duration.ofMinutes(10);

    private static final String UNUSED_SINCE = "unusedSince";

    private final Bus bus;
    private final SystemRecords<CodeVersion> versions;
    private final SystemRecords<CodeUse> uses;
    private final Worker sweeper;
    private final Cache<String, String> cache = Caffeine.newBuilder()
            .maximumWeight(HeapSize.shareOfHeap(1.0 / 32))
            .weigher((String _, String code) -> (int) HeapSize.of(code))
            .expireAfterAccess(SWEEP_INTERVAL)
            .build();

    /** A row with code. Version 0.1.0 kept the code in the row itself, and such a row has no {@code codeId}. */
    public interface CodeHolder {
        @Nullable
        String codeId();

        String inlineCode();
    }

    /** The rows of a table that need the code that they name. */
    public record CodeUsers(String table, Filter rows) {}

    /** @param writes must commit with the row that takes the id */
    public record SavedCode(String id, List<Write> writes) {}

    private record CodeVersion(String id, String code) {}

    private record CodeUse(String id, @Nullable Instant unusedSince) {}

    public JobCodeStore(Bus bus) {
        this.bus = bus;
        this.versions =
                new SystemRecords<>(bus, TABLE, CodeVersion.class, new Selection(List.of("id", "code"), List.of()));
        this.uses =
                new SystemRecords<>(bus, TABLE, CodeUse.class, new Selection(List.of("id", UNUSED_SINCE), List.of()));
        this.sweeper = new Worker(bus.vertx(), "unused job code");
    }

    public void start(List<CodeUsers> users) {
        sweeper.start(() -> {
            sweep(users);
            return SWEEP_INTERVAL;
        });
    }

    public Future<?> stop() {
        return sweeper.stop();
    }

    /** @param old the row as it was, whose version is kept if it has this code */
    public SavedCode saving(String code, @Nullable CodeHolder old) {
        String kept = old == null ? null : old.codeId();
        if (kept != null && read(requireNonNull(old)).equals(code)) {
            return new SavedCode(kept, List.of());
        }
        String id = Identifiers.text();
        return new SavedCode(
                id, List.of(new Write.Create(TABLE, Json.object().put("id", id).put("code", code), Selection.NOTHING)));
    }

    public String read(CodeHolder row) {
        String id = row.codeId();
        return id == null
                ? row.inlineCode()
                : cache.get(
                        id,
                        _ -> versions.first(is(id))
                                .orElseThrow(
                                        () -> ErrorCode.INTERNAL.because("The code of the job is no longer stored."))
                                .code());
    }

    /** Gives the code of any of these rows. It is read as one answer, so the limit on an answer's size bounds it. */
    public Function<CodeHolder, String> readAll(List<? extends CodeHolder> rows) {
        List<String> ids =
                rows.stream().flatMap(row -> Stream.ofNullable(row.codeId())).toList();
        Map<String, String> codes = versions.list(Filter.where("id", Operator.IN, ids)).stream()
                .collect(Collectors.toMap(CodeVersion::id, CodeVersion::code));
        return row -> row.codeId() == null ? row.inlineCode() : requireNonNull(codes.get(row.codeId()));
    }

    void sweep(List<CodeUsers> users) {
        Instant now = bus.clock().instant();
        for (CodeUse version : uses.list(Filter.EVERYTHING)) {
            Worker.progress();
            Instant since = version.unusedSince();
            if (users.stream().anyMatch(some -> isUsed(version.id(), some))) {
                if (since != null) {
                    mark(version.id(), null);
                }
            } else if (since == null) {
                mark(version.id(), now.toString());
            } else if (!since.plus(SWEEP_INTERVAL).isAfter(now)) {
                uses.write(new Write.DeleteWhere(TABLE, is(version.id())));
            }
        }
    }

    private boolean isUsed(String id, CodeUsers users) {
        return new SystemRecords<>(bus, users.table(), JsonNode.class, new Selection(List.of("id"), List.of()))
                .first(Filter.and(Filter.where(CODE_ID, Operator.EQUAL, id), users.rows()))
                .isPresent();
    }

    private void mark(String id, @Nullable String unusedSince) {
        uses.write(new Write.UpdateWhere(TABLE, is(id), Json.object().put(UNUSED_SINCE, unusedSince), null));
    }

    private static Filter is(String id) {
        return Filter.where("id", Operator.EQUAL, id);
    }
}
