package dev.plinth.core.settings;

import static dev.plinth.core.settings.SettingRegistry.MAX_BATCH_OPERATIONS;
import static dev.plinth.core.settings.SettingRegistry.MAX_BODY_SIZE;
import static dev.plinth.core.settings.SettingRegistry.MAX_FILE_SIZE;
import static dev.plinth.core.settings.SettingRegistry.MAX_FILTER_DEPTH;
import static dev.plinth.core.settings.SettingRegistry.MAX_FILTER_TERMS;
import static dev.plinth.core.settings.SettingRegistry.MAX_IN_VALUES;
import static dev.plinth.core.settings.SettingRegistry.MAX_JSON_DEPTH;
import static dev.plinth.core.settings.SettingRegistry.MAX_PER_PAGE;
import static dev.plinth.core.settings.SettingRegistry.MAX_RECORD_SIZE;
import static dev.plinth.core.settings.SettingRegistry.MAX_RELATION_DEPTH;
import static dev.plinth.core.settings.SettingRegistry.MAX_RESPONSE_ROWS;
import static dev.plinth.core.settings.SettingRegistry.MAX_RESPONSE_SIZE;
import static dev.plinth.core.settings.SettingRegistry.MAX_ROWS_PER_WRITE;
import static dev.plinth.core.settings.SettingRegistry.MAX_VECTOR_DIMENSIONS;
import static dev.plinth.core.settings.SettingRegistry.MAX_WRITE_MEMORY;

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

    public static final Limits DEFAULT = from(new Settings(Map.of()));

    public static Limits from(Settings settings) {
        return new Limits(
                settings.get(MAX_BODY_SIZE).intValue(),
                settings.get(MAX_JSON_DEPTH),
                settings.get(MAX_FILTER_TERMS),
                settings.get(MAX_FILTER_DEPTH),
                settings.get(MAX_IN_VALUES),
                settings.get(MAX_RELATION_DEPTH),
                settings.get(MAX_PER_PAGE),
                settings.get(MAX_RESPONSE_ROWS),
                settings.get(MAX_RESPONSE_SIZE),
                settings.get(MAX_BATCH_OPERATIONS),
                settings.get(MAX_ROWS_PER_WRITE),
                settings.get(MAX_RECORD_SIZE),
                settings.get(MAX_WRITE_MEMORY),
                settings.get(MAX_VECTOR_DIMENSIONS),
                settings.get(MAX_FILE_SIZE));
    }
}
