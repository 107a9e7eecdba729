package dev.plinth.query.transfer.in;

import dev.plinth.core.access.Access;
import dev.plinth.core.error.PlinthException;
import dev.plinth.query.transfer.in.RecordMapping.PendingRecord;
import dev.plinth.query.write.PreparedWrite;
import dev.plinth.query.write.WriteSession;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts batches through the write session, so that an import obeys whatever any other write does. */
final class BatchWriter {
    private final WriteSession session;
    private final Access access;
    private final RecordMapping mapping;
    private final @Nullable Refused earlier;
    private int batches;

    /** One of a batch's rows is at fault, and it is not known which. */
    static final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final int batch;
        private final PlinthException located;

        private Refused(int batch, PlinthException located) {
            super(null, null, false, false);
            this.batch = batch;
            this.located = located;
        }

        /** The refusal, naming all the lines of the batch. */
        PlinthException located() {
            return located;
        }
    }

    /** @param earlier how the same import ended before, when it is played again to find the row at fault */
    BatchWriter(WriteSession session, Access access, RecordMapping mapping, @Nullable Refused earlier) {
        this.session = session;
        this.access = access;
        this.mapping = mapping;
        this.earlier = earlier;
    }

    void write(List<PendingRecord> batch, boolean upsert) {
        batches++;
        if (earlier != null && earlier.batch == batches) {
            batch.forEach(entry -> writeTogether(List.of(entry), upsert));
            throw earlier.located();
        }
        writeTogether(batch, upsert);
    }

    private void writeTogether(List<PendingRecord> entries, boolean upsert) {
        List<PreparedWrite> drafts = entries.stream().map(this::draft).toList();
        try {
            if (upsert) {
                session.upsertAll(drafts);
            } else {
                session.create(drafts);
            }
        } catch (PlinthException refusal) {
            throw refusal.code().status() >= 500 ? refusal : blame(entries, refusal);
        }
    }

    private RuntimeException blame(List<PendingRecord> entries, PlinthException refusal) {
        if (entries.size() == 1) {
            return mapping.locate(refusal, entries.getFirst().line());
        }
        PlinthException located = refusal.at("Lines " + entries.getFirst().line() + " to "
                + entries.getLast().line());
        return earlier == null ? new Refused(batches, located) : located;
    }

    private PreparedWrite draft(PendingRecord entry) {
        try {
            return session.draftImported(access, mapping.table(), entry.record());
        } catch (PlinthException refusal) {
            throw mapping.locate(refusal, entry.line());
        }
    }
}
