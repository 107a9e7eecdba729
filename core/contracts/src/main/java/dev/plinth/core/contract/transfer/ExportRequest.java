package dev.plinth.core.contract.transfer;

import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.filter.Filter;
import java.util.List;
import java.util.Locale;

/**
 * The matching records of a table as a file, as they were at one moment.
 *
 * @param fields the file's columns; none for all that the caller may read
 * @param bigNumbersAsText only for the JSON formats
 */
public record ExportRequest(
        Scope scope,
        String table,
        Format format,
        Filter filter,
        List<SortKey> sort,
        List<String> fields,
        boolean bigNumbersAsText) {
    public enum Format {
        CSV("text/csv; charset=utf-8"),
        TSV("text/tab-separated-values; charset=utf-8"),
        JSON("application/json; charset=utf-8"),
        JSONL("application/x-ndjson; charset=utf-8"),
        XLSX("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet");

        private final String mediaType;

        Format(String mediaType) {
            this.mediaType = mediaType;
        }

        public String mediaType() {
            return mediaType;
        }

        public String extension() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
