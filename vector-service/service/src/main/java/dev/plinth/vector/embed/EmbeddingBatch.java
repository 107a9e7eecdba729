package dev.plinth.vector.embed;

import dev.plinth.core.bus.Worker;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.VectorOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The embedding of a few rows: what to write, and which of them the model refused. */
final class EmbeddingBatch {
    private static final Duration LONGEST_EMBEDDING = Duration.ofMinutes(5);

    private final EmbedPlan plan;
    private final EmbeddingModels models;
    private final List<String> keys = new ArrayList<>();
    private final List<Write> writes = new ArrayList<>();
    private final Map<String, String> failures = new LinkedHashMap<>();

    EmbeddingBatch(EmbedPlan plan, EmbeddingModels models) {
        this.plan = plan;
        this.models = models;
    }

    /** Blocks, and throws when the fault is not with any one text. */
    void add(List<SourceContract.Row> rows) {
        rows.forEach(row -> keys.add(row.key()));
        rows.stream().filter(row -> EmbedPlan.textOf(row).isEmpty()).forEach(this::clear);
        embed(rows.stream().filter(row -> !EmbedPlan.textOf(row).isEmpty()).toList());
    }

    List<String> keys() {
        return keys;
    }

    List<Write> writes() {
        return writes;
    }

    /** The reason for each key. */
    Map<String, String> failures() {
        return failures;
    }

    /** When the model refuses a batch, its halves are tried apart, so that one bad text holds up no other. */
    private void embed(List<SourceContract.Row> rows) {
        if (rows.isEmpty()) {
            return;
        }
        Worker.progress(LONGEST_EMBEDDING);
        try {
            List<Floats> vectors = models.embed(
                            plan.model(), rows.stream().map(EmbedPlan::textOf).toList())
                    .vectors();
            for (int index = 0; index < rows.size(); index++) {
                accept(rows.get(index), vectors.get(index));
            }
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.INVALID_VALUE) {
                throw refusal;
            } else if (rows.size() == 1) {
                fail(rows.getFirst(), refusal.getMessage());
            } else {
                embed(rows.subList(0, rows.size() / 2));
                embed(rows.subList(rows.size() / 2, rows.size()));
            }
        }
    }

    private void accept(SourceContract.Row row, Floats vector) {
        Integer dimensions = plan.column().options().dimensions();
        if (!Objects.equals(dimensions, vector.values().length)) {
            throw ErrorCode.UNAVAILABLE.because("The model " + plan.model() + " gives " + vector.values().length
                    + " dimensions, but the column has " + dimensions + ".");
        }
        String need = VectorOptions.of(plan.column()).metric().unmetNeed(vector.values());
        if (need == null) {
            writes.add(plan.write(row.key(), vector));
        } else {
            fail(row, "The model did not give " + need + ".");
        }
    }

    private void fail(SourceContract.Row row, String reason) {
        failures.put(row.key(), reason);
        clear(row);
    }

    /** Otherwise searches would still find the row by its old text. */
    private void clear(SourceContract.Row row) {
        if (row.vector() != null) {
            writes.add(plan.write(row.key(), null));
        }
    }
}
