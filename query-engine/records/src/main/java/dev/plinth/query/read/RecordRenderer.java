package dev.plinth.query.read;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.plinth.core.schema.Column;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.Values;
import dev.plinth.query.plan.Branch;
import dev.plinth.query.plan.RecordPlan;
import dev.plinth.query.plan.RecordShape;
import java.io.IOException;
import java.util.List;

/** Writes selected rows as JSON. Every record that leaves the engine passes through here. */
final class RecordRenderer {
    private final RecordPlan plan;
    private final RelatedRows related;
    private final FieldCipher cipher;
    private final Limits limits;
    private int written;

    RecordRenderer(RecordPlan plan, RelatedRows related, FieldCipher cipher, Limits limits) {
        this.plan = plan;
        this.related = related;
        this.cipher = cipher;
        this.limits = limits;
    }

    void write(Object[] row, JsonGenerator out) throws IOException {
        object(plan.shape(), row, out);
    }

    /** How many related records have been written. */
    int written() {
        return written;
    }

    /** Goes back to an earlier count, for a record that is written a second time. */
    RecordRenderer resumingAt(int count) {
        written = count;
        return this;
    }

    private void object(RecordShape shape, Object[] row, JsonGenerator out) throws IOException {
        out.writeStartObject();
        slots(shape.fields(), row, out);
        if (!shape.expanded().isEmpty()) {
            out.writeObjectFieldStart("expand");
            slots(shape.expanded(), row, out);
            out.writeEndObject();
        }
        out.writeEndObject();
    }

    private void slots(List<RecordShape.Slot> slots, Object[] row, JsonGenerator out) throws IOException {
        for (RecordShape.Slot slot : slots) {
            if (RecordShape.passes(slot.guard(), row)) {
                out.writeFieldName(slot.key());
                content(slot.content(), row, out);
            }
        }
    }

    private void content(RecordShape.Content content, Object[] row, JsonGenerator out) throws IOException {
        switch (content) {
            case RecordShape.Value(Column column, int cell) ->
                Values.write(column, row[cell], plan.rendering().bigNumbersAsText(), out);
            case RecordShape.Encrypted value ->
                Values.write(
                        value.column(),
                        value.open(cipher, row),
                        plan.rendering().bigNumbersAsText(),
                        out);
            case RecordShape.Nested nested when row[nested.presenceCell()] == null -> out.writeNull();
            case RecordShape.Nested nested -> object(nested.shape(), row, out);
            case RecordShape.Many many ->
                array(many.branch(), related.rows(many.branch(), row[many.parentCell()]), out);
        }
    }

    /** A row that was loaded once is written for each parent that reaches it, so the limit is counted again here. */
    private void array(Branch branch, List<Object[]> rows, JsonGenerator out) throws IOException {
        written += rows.size();
        if (written > limits.responseRows()) {
            throw RelatedRows.tooManyRows(limits);
        }
        out.writeStartArray();
        for (Object[] row : rows) {
            content(branch.item(), row, out);
        }
        out.writeEndArray();
    }
}
