package dev.plinth.query.transfer.in;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.transfer.ImportStatus.Phase;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.transfer.in.RecordMapping.PendingRecord;
import dev.plinth.query.write.Transactions;
import dev.plinth.query.write.WriteSession;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** Writes a file's rows in batches inside one transaction. */
final class RowImport {
    private static final int BATCH_ROWS = 2_000;

    /** Rows of long texts or of vectors make shorter batches. */
    private static final int BATCH_WEIGHT = 2 << 20;

    private static final long CELL_WEIGHT = 32;

    private final Access access;
    private final RecordMapping mapping;
    private final FileSurvey survey;
    private final boolean update;
    private final ImportProgress progress;

    RowImport(Access access, RecordMapping mapping, FileSurvey survey, boolean update, ImportProgress progress) {
        this.access = access;
        this.mapping = mapping;
        this.survey = survey;
        this.update = update;
        this.progress = progress;
    }

    /**
     * The database refuses a batch without saying which row is at fault. To name the line, the import is played again
     * with that batch written row by row, in a transaction that is never committed.
     */
    void run(Transactions transactions) {
        try {
            transactions.run(session -> write(new BatchWriter(session, access, mapping, null), session));
        } catch (BatchWriter.Refused refused) {
            transactions.run(session -> {
                write(new BatchWriter(session, access, mapping, refused), session);
                throw refused.located();
            });
        }
    }

    private Nothing write(BatchWriter writer, WriteSession session) {
        ForwardReferences forward = new ForwardReferences(session, access, mapping);
        // A required parent cannot be filled in later, so it has to be in the same statement as its child.
        int mostRows = forward.anyRequired() ? access.limits().rowsPerWrite() : BATCH_ROWS;
        int mostWeight = forward.anyRequired() ? access.limits().bodyBytes() : BATCH_WEIGHT;
        inBatches(_ -> true, Math.min(mostRows, access.limits().rowsPerWrite()), mostWeight, batch -> {
            forward.postpone(batch);
            writer.write(batch, update);
            progress.report(Phase.WRITING, batch.getLast().ordinal() + 1L, survey.rows());
        });
        if (forward.anyPostponed()) {
            inBatches(
                    forward::isPostponed, Math.min(BATCH_ROWS, access.limits().rowsPerWrite()), BATCH_WEIGHT, batch -> {
                        batch.forEach(forward::keepOnlyReferences);
                        writer.write(batch, true);
                        progress.report(Phase.WRITING, survey.rows(), survey.rows());
                    });
        }
        return Nothing.NOTHING;
    }

    private void inBatches(IntPredicate wanted, int mostRows, int mostWeight, Consumer<List<PendingRecord>> write) {
        try (WriteBehind writer = new WriteBehind(write)) {
            readBatches(wanted, mostRows, mostWeight, writer::submit);
            writer.finish();
        }
    }

    private void readBatches(IntPredicate wanted, int mostRows, int mostWeight, Consumer<List<PendingRecord>> write) {
        List<PendingRecord> batch = new ArrayList<>();
        AtomicInteger ordinals = new AtomicInteger();
        AtomicLong weight = new AtomicLong();
        survey.file().read(row -> {
            int ordinal = ordinals.getAndIncrement();
            if (!wanted.test(ordinal)) {
                return;
            }
            ObjectNode record = mapping.record(row);
            batch.add(new PendingRecord(ordinal, row.line(), record));
            if (weight.addAndGet(weigh(record)) >= mostWeight || batch.size() == mostRows) {
                write.accept(List.copyOf(batch));
                batch.clear();
                weight.set(0);
            }
        });
        if (!batch.isEmpty()) {
            write.accept(batch);
        }
    }

    private static long weigh(JsonNode value) {
        long weight = CELL_WEIGHT + (value.isTextual() ? value.textValue().length() : 0);
        for (JsonNode part : value) {
            weight += weigh(part);
        }
        return weight;
    }
}
