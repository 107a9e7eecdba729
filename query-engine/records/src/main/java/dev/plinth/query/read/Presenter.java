package dev.plinth.query.read;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.plan.RecordPlan;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/** Completes selected rows with what their branches hold, and renders them, for one answer. */
public final class Presenter {
    private final MeteredReader reader;
    private final FieldCipher cipher;
    private final Limits limits;

    /** Writes JSON around and between records. */
    @FunctionalInterface
    interface Layout {
        void write(RecordRenderer records, JsonGenerator out) throws IOException;
    }

    public Presenter(MeteredReader reader, FieldCipher cipher, Limits limits) {
        this.reader = reader;
        this.cipher = cipher;
        this.limits = limits;
    }

    public Future<byte[]> record(RecordPlan plan, Object[] row) {
        return present(plan, Collections.singletonList(row), (records, out) -> records.write(row, out));
    }

    /** Each row as a record of its own. */
    public Future<List<byte[]>> each(RecordPlan plan, List<Object[]> rows) {
        return render(plan, rows, related -> {
            RecordRenderer records = new RecordRenderer(plan, related, cipher, limits);
            List<byte[]> rendered = new ArrayList<>();
            long bytes = 0;
            for (Object[] row : rows) {
                int writtenBefore = records.written();
                rendered.add(reader.memory()
                        .render(out -> records.resumingAt(writtenBefore).write(row, out)));
                bytes += rendered.getLast().length;
                reader.memory().requireFits(bytes);
            }
            return rendered;
        });
    }

    public Future<byte[]> array(RecordPlan plan, List<Object[]> rows) {
        return present(plan, rows, (records, out) -> {
            out.writeStartArray();
            for (Object[] row : rows) {
                records.write(row, out);
            }
            out.writeEndArray();
        });
    }

    public MeteredReader reader() {
        return reader;
    }

    Future<byte[]> present(RecordPlan plan, List<Object[]> rows, Layout layout) {
        return render(
                plan,
                rows,
                related -> reader.memory()
                        .render(out -> layout.write(new RecordRenderer(plan, related, cipher, limits), out)));
    }

    private <T> Future<T> render(RecordPlan plan, List<Object[]> rows, Function<RelatedRows, T> rendering) {
        return new RelatedRows(reader, limits)
                .load(plan.projection(), rows)
                .compose(related -> reader.memory().rendering(() -> rendering.apply(related)));
    }
}
