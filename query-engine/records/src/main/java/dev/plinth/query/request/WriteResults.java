package dev.plinth.query.request;

import dev.plinth.core.access.Access;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.contract.records.RecordsContract.Rendered;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.plan.EntityTags;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.query.read.Presenter;
import dev.plinth.query.write.WriteSession;
import dev.plinth.store.read.Reader;
import dev.plinth.store.write.Row;
import java.util.List;

/** Renders a row that a session has just written or locked, as one caller may see it. Blocks. */
final class WriteResults {
    private final Reader reader;
    private final FieldCipher cipher;
    private final AnswerMemory memory;
    private final Access access;
    private final Rendering rendering;
    private long renderedBytes;

    /** @param memory holds what has been rendered, all of which is one answer */
    WriteResults(WriteSession session, FieldCipher cipher, Access access, Rendering rendering, AnswerMemory memory) {
        this.reader = session.reader();
        this.cipher = cipher;
        this.memory = memory;
        this.access = access;
        this.rendering = rendering;
    }

    /** Its author sees a new record even where the table's viewRule would hide it. */
    Rendered created(Row row, Selection selection) {
        return render(row, selection, true);
    }

    /** One who may update a record but not view it gets back only its key. */
    Rendered updated(Row row, Selection selection) {
        return mayView(row) ? render(row, selection, true) : keyOnly(row);
    }

    Rendered keyOnly(Row row) {
        return render(
                row, new Selection(row.table().key().stream().map(Column::name).toList(), List.of()), false);
    }

    boolean mayView(Row row) {
        return meets(row, access.rows(row.table(), Action.VIEW));
    }

    boolean meets(Row row, Condition condition) {
        return RowMatcher.staysInRow(condition)
                ? RowMatcher.matches(condition, row)
                : reader.count(row.table(), Condition.and(RecordKeys.matching(row.table(), row.key()), condition))
                                .await()
                        > 0;
    }

    private Rendered render(Row row, Selection selection, boolean tagged) {
        RecordPlan plan = RecordPlan.of(access, row.table(), selection, rendering);
        EntityTags tags = tagged ? new EntityTags(access, plan) : null;
        Rendered rendered = MeteredReader.forAnswer(reader, access, metered -> {
                    Object[] cells = plan.projection().cellsFrom(row).orElseGet(() -> reread(metered, plan, row));
                    return new Presenter(metered, cipher, access.limits())
                            .record(plan, cells)
                            .map(json -> new Rendered(json, tags == null ? "\"\"" : tags.of(cells)));
                })
                .await();
        renderedBytes += rendered.json().length;
        memory.requireFits(renderedBytes);
        memory.charge(rendered.json().length);
        return rendered;
    }

    private static Object[] reread(Reader reader, RecordPlan plan, Row row) {
        return reader.select(plan.select(RecordKeys.matching(row.table(), row.key()), List.of(), 0, 1)).await().stream()
                .findFirst()
                .orElseThrow(
                        () -> ErrorCode.CONFLICT.because("The record is deleted by one of its own nested writes."));
    }
}
