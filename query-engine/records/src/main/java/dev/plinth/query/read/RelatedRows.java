package dev.plinth.query.read;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import dev.plinth.query.plan.Branch;
import dev.plinth.query.plan.Projection;
import dev.plinth.query.plan.RecordShape;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** The rows of every branch under some parent rows, loaded with one select for each branch. */
final class RelatedRows {
    private final Reader reader;
    private final Limits limits;
    private final IdentityHashMap<Branch, Map<Object, List<Object[]>>> byBranch = new IdentityHashMap<>();
    private int loaded;

    RelatedRows(Reader reader, Limits limits) {
        this.reader = reader;
        this.limits = limits;
    }

    /** One branch after another, so that a request holds one connection at a time. */
    Future<RelatedRows> load(Projection projection, List<Object[]> rows) {
        loaded += rows.size();
        if (loaded > limits.responseRows()) {
            return Future.failedFuture(tooManyRows(limits));
        }
        Future<RelatedRows> done = Future.succeededFuture(this);
        for (RecordShape.Many many : projection.branches()) {
            done = done.compose(_ -> load(many, rows));
        }
        return done;
    }

    List<Object[]> rows(Branch branch, Object parent) {
        return byBranch.getOrDefault(branch, Map.of()).getOrDefault(parent, List.of());
    }

    static PlinthException tooManyRows(Limits limits) {
        return ErrorCode.LIMIT_EXCEEDED.because("The answer would hold more than " + limits.responseRows()
                + " records (MAX_RESPONSE_ROWS). Ask for a smaller page, or limit the relations with deep.");
    }

    private Future<RelatedRows> load(RecordShape.Many many, List<Object[]> parents) {
        Set<Object> keys = parents.stream()
                .map(row -> row[many.parentCell()])
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
        if (keys.isEmpty()) {
            return Future.succeededFuture(this);
        }
        Branch branch = many.branch();
        return reader.select(branch.select(keys, limits.responseRows() + 1)).compose(rows -> {
            byBranch.put(branch, rows.stream().collect(Collectors.groupingBy(row -> row[Branch.PARENT_CELL])));
            return load(branch.projection(), rows);
        });
    }
}
