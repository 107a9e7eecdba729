package dev.plinth.query.read;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.store.read.Reader;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Completes selected rows with what their branches hold, and renders them. */
public final class Presenter {
    private final Reader reader;
    private final FieldCipher cipher;
    private final Limits limits;

    /** Writes JSON around and between records. */
    @FunctionalInterface
    interface Layout {
        void write(RecordRenderer records, JsonGenerator out) throws IOException;
    }

    public Presenter(Reader reader, FieldCipher cipher, Limits limits) {
        this.reader = reader;
        this.cipher = cipher;
        this.limits = limits;
    }

    public Future<byte[]> record(RecordPlan plan, Object[] row) {
        return present(plan, Collections.singletonList(row), (records, out) -> records.write(row, out));
    }

    /** Each row as a record of its own. */
    public Future<List<byte[]>> each(RecordPlan plan, List<Object[]> rows) {
        return render(
                plan,
                rows,
                records -> rows.stream()
                        .map(row -> Json.render(out -> records.write(row, out)))
                        .toList());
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

    Future<byte[]> present(RecordPlan plan, List<Object[]> rows, Layout layout) {
        return render(plan, rows, records -> Json.render(out -> layout.write(records, out)));
    }

    /** A large answer is rendered off the event loop. */
    private <T> Future<T> render(RecordPlan plan, List<Object[]> rows, Function<RecordRenderer, T> rendering) {
        return new Related(reader, limits).load(plan.projection(), rows).compose(related -> {
            Supplier<T> render = () -> rendering.apply(new RecordRenderer(plan, related, cipher, limits));
            return related.isLarge() && Context.isOnEventLoopThread()
                    ? Vertx.currentContext().executeBlocking(render::get, false)
                    : Future.succeededFuture(render.get());
        });
    }
}
