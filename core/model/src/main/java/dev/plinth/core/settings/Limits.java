package dev.plinth.core.settings;

import dev.plinth.core.memory.HeapSize;
import java.util.Map;

/** The bounds on what one request may ask. Passing one is refused with a message that names its setting. */
public record Limits(
        int bodyBytes,
        int jsonDepth,
        int filterTerms,
        int filterDepth,
        int inValues,
        int relationDepth,
        int perPage,
        int responseRows,
        long responseBytes,
        int batchOperations,
        int rowsPerWrite,
        long recordBytes,
        long writeMemory,
        int vectorDimensions,
        long fileBytes) {

    /** An answer is one array of bytes. */
    private static final long LARGEST_RESPONSE = 2_000L << 20;

    public static final Limits DEFAULT = from(new Settings(Map.of()));

    public static Limits from(Settings settings) {
        return new Limits(
                (int) Math.min(settings.bytes("MAX_BODY_SIZE", 16L << 20), 1L << 30),
                settings.integer("MAX_JSON_DEPTH", 64, 8, 500),
                settings.integer("MAX_FILTER_TERMS", 500, 1, 10_000),
                settings.integer("MAX_FILTER_DEPTH", 32, 1, 200),
                settings.integer("MAX_IN_VALUES", 10_000, 1, 1_000_000),
                settings.integer("MAX_RELATION_DEPTH", 7, 1, 32),
                settings.integer("MAX_PER_PAGE", 10_000, 1, 1_000_000),
                settings.integer("MAX_RESPONSE_ROWS", 200_000, 1, 100_000_000),
                Math.min(settings.bytes("MAX_RESPONSE_SIZE", HeapSize.shareOfHeap(1.0 / 6)), LARGEST_RESPONSE),
                settings.integer("MAX_BATCH_OPERATIONS", 10_000, 1, 1_000_000),
                settings.integer("MAX_ROWS_PER_WRITE", 200_000, 1, 100_000_000),
                Math.min(settings.bytes("MAX_RECORD_SIZE", HeapSize.shareOfHeap(1.0 / 15)), 500L << 20),
                settings.bytes("MAX_WRITE_MEMORY", HeapSize.shareOfHeap(1.0 / 3)),
                settings.integer("MAX_VECTOR_DIMENSIONS", 16_000, 1, 1_000_000),
                settings.bytes("MAX_FILE_SIZE", 5L << 30));
    }
}
