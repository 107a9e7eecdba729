package dev.plinth.query.transfer.out;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.formats.write.DelimitedWriter;
import dev.plinth.query.formats.write.JsonWriter;
import dev.plinth.query.formats.write.RowWriter;
import dev.plinth.query.formats.write.WorkbookWriter;
import dev.plinth.query.read.Lister;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.PageSize;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Writes out a table as it was at one moment, page by page through the same reads as any list. */
public final class Exporter {
    private static final int FIRST_PAGE_ROWS = 16;
    private static final int MOST_PAGE_ROWS = 5_000;
    private static final int PAGE_BYTES = 1 << 20;
    private static final int MOST_GROWTH = 8;
    private static final Duration LONGEST_WAIT_FOR_MEMORY = Duration.ofSeconds(10);
    private static final Duration PAUSE = Duration.ofMillis(200);

    private final RecordStore store;
    private final FieldCipher cipher;
    private final Limits limits;

    /** One page, and the memory that it holds until it has been written. */
    private record Loaded(
            JsonNode records, int bytes, @Nullable String nextCursor, AnswerMemory memory) implements AutoCloseable {
        /** Pages take about the same memory, however wide the rows. */
        int nextSize() {
            long fitting = (long) records.size() * PAGE_BYTES / bytes;
            return Math.clamp(Math.min(fitting, (long) records.size() * MOST_GROWTH), 1, MOST_PAGE_ROWS);
        }

        @Override
        public void close() {
            memory.close();
        }
    }

    public Exporter(RecordStore store, FieldCipher cipher, Limits limits) {
        this.store = store;
        this.cipher = cipher;
        this.limits = limits;
    }

    /** Blocks, and flushes the stream at the end. Nothing is written until the first page has been read. */
    public void write(ExportPlan plan, OutputStream out) {
        store.readConsistently(reader -> {
            try {
                writePages(plan, reader, out);
                out.flush();
                return Nothing.NOTHING;
            } catch (IOException unwritable) {
                throw new UncheckedIOException(unwritable);
            }
        });
    }

    private void writePages(ExportPlan plan, Reader reader, OutputStream out) throws IOException {
        RowWriter writer = null;
        String cursor = null;
        int rows = FIRST_PAGE_ROWS;
        do {
            try (Loaded page = read(plan, reader, cursor, rows)) {
                writer = writer == null ? open(plan, out) : writer;
                for (JsonNode record : page.records()) {
                    writer.write(plan.columns().stream()
                            .map(column -> record.at(column.place()))
                            .toList());
                }
                cursor = page.nextCursor();
                rows = page.nextSize();
            }
        } while (cursor != null);
        writer.finish();
    }

    private static RowWriter open(ExportPlan plan, OutputStream out) throws IOException {
        return switch (plan.format()) {
            case CSV -> new DelimitedWriter(plan.columns(), ',', out);
            case TSV -> new DelimitedWriter(plan.columns(), '\t', out);
            case JSON -> new JsonWriter(plan.columns(), true, out);
            case JSONL -> new JsonWriter(plan.columns(), false, out);
            case XLSX -> new WorkbookWriter(plan.columns(), plan.table().name(), out);
        };
    }

    /**
     * A page with more related records than an answer may hold is asked for again, smaller. One that finds no free
     * memory waits for some, since part of the file may have been sent.
     */
    private Loaded read(ExportPlan plan, Reader reader, @Nullable String cursor, int mostRows) {
        long deadline = System.nanoTime() + LONGEST_WAIT_FOR_MEMORY.toNanos();
        for (int rows = Math.min(mostRows, limits.perPage()); ; rows = Math.max(1, rows / 2)) {
            try {
                return load(plan, reader, cursor, rows);
            } catch (PlinthException refusal) {
                if (refusal.code() == ErrorCode.OVERLOADED && System.nanoTime() - deadline < 0) {
                    LockSupport.parkNanos(PAUSE.toNanos());
                } else if (refusal.code() != ErrorCode.LIMIT_EXCEEDED || rows == 1) {
                    throw refusal;
                }
            }
        }
    }

    private Loaded load(ExportPlan plan, Reader reader, @Nullable String cursor, int rows) {
        Page page = AnswerMemory.forPart()
                .during(memory -> plan.page(
                        new Lister(new MeteredReader(reader, memory), cipher, limits, RowBudget.page(PageSize.BYTES)),
                        cursor,
                        rows))
                .await();
        AnswerMemory memory = AnswerMemory.forPart();
        try {
            memory.charge(page.items().length);
            return new Loaded(
                    memory.parse(page.items(), JsonNode.class), page.items().length, page.nextCursor(), memory);
        } catch (RuntimeException failure) {
            memory.close();
            throw failure;
        }
    }
}
