package dev.plinth.query.transfer.out;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Nothing;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.Lister;
import dev.plinth.store.RecordStore;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Writes out a table as it was at one moment, page by page through the same reads as any list. */
public final class Exporter {
    private static final int FIRST_PAGE_ROWS = 16;
    private static final int MOST_PAGE_ROWS = 5_000;
    private static final int PAGE_BYTES = 1 << 20;
    private static final int MOST_GROWTH = 8;

    private final RecordStore store;
    private final FieldCipher cipher;
    private final Limits limits;

    public Exporter(RecordStore store, FieldCipher cipher, Limits limits) {
        this.store = store;
        this.cipher = cipher;
        this.limits = limits;
    }

    /** Blocks, and flushes the stream at the end. Nothing is written until the first page has been read. */
    public void write(ExportPlan plan, OutputStream out) {
        store.readConsistently(reader -> {
            try {
                writePages(plan, new Lister(reader, cipher, limits), out);
                out.flush();
                return Nothing.NOTHING;
            } catch (IOException unwritable) {
                throw new UncheckedIOException(unwritable);
            }
        });
    }

    private void writePages(ExportPlan plan, Lister lister, OutputStream out) throws IOException {
        Page page = read(plan, lister, null, FIRST_PAGE_ROWS);
        RowWriter writer = switch (plan.format()) {
            case CSV -> new DelimitedWriter(plan.columns(), ',', out);
            case TSV -> new DelimitedWriter(plan.columns(), '\t', out);
            case JSON -> new JsonWriter(plan.columns(), true, out);
            case JSONL -> new JsonWriter(plan.columns(), false, out);
            case XLSX -> new WorkbookWriter(plan.columns(), plan.table().name(), out);
        };
        while (true) {
            JsonNode records = Json.read(page.items(), JsonNode.class);
            for (JsonNode record : records) {
                writer.write(plan.columns().stream()
                        .map(column -> record.at(column.place()))
                        .toList());
            }
            if (page.nextCursor() == null) {
                writer.finish();
                return;
            }
            page = read(plan, lister, page.nextCursor(), nextSize(records.size(), page.items().length));
        }
    }

    /** A page with more related records than one response may hold is asked for again, smaller. */
    private Page read(ExportPlan plan, Lister lister, @Nullable String cursor, int rows) {
        try {
            return plan.page(lister, cursor, Math.min(rows, limits.perPage()));
        } catch (PlinthException refusal) {
            if (refusal.code() != ErrorCode.LIMIT_EXCEEDED || rows == 1) {
                throw refusal;
            }
            return read(plan, lister, cursor, rows / 2);
        }
    }

    /** Pages take about the same memory, however wide the rows. */
    private static int nextSize(int rows, int bytes) {
        return Math.clamp((long) rows * PAGE_BYTES / bytes, 1, Math.min(MOST_PAGE_ROWS, rows * MOST_GROWTH));
    }
}
