package dev.plinth.query.formats.read;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;

/** Finds the row of column names below whatever titles and notes a file begins with. */
final class HeaderSearch {
    private static final Pattern NAME = Pattern.compile("(?s)\\s*[^\\d\\s+-].*");

    /** The sample ends early once its cells hold this many characters. */
    private static final int SAMPLE_LENGTH = 1 << 20;

    private HeaderSearch() {}

    static FileRow find(Grid grid, FileOpener opener) {
        Integer stated = opener.hints().headerRow();
        List<FileRow> sample = sample(grid, stated == null ? 1 : stated);
        if (stated != null) {
            return sample.stream()
                    .filter(row -> row.line() == stated)
                    .findFirst()
                    .orElseThrow(() -> ErrorCode.INVALID_FILE.because("Line " + stated + " (headerRow) is empty."));
        }
        if (sample.isEmpty()) {
            throw ErrorCode.INVALID_FILE.because("The file is empty. It needs at least a row of column names.");
        }
        FileRow header = byNames(sample, opener).orElseGet(() -> byShape(sample));
        if (header.line() != sample.getFirst().line()) {
            opener.warnings()
                    .add("The column names were taken from line " + header.line()
                            + ", and the lines above it were skipped. Give headerRow to choose another.");
        }
        return header;
    }

    /** The first of the rows that name the most fields of the table. */
    static Optional<FileRow> byNames(List<FileRow> rows, FileOpener opener) {
        return rows.stream()
                .filter(row -> knownNames(row, opener) > 0)
                .max(Comparator.comparingLong(row -> knownNames(row, opener)));
    }

    /** How many different fields of the table the row names. */
    static long knownNames(FileRow row, FileOpener opener) {
        return row.cells().stream()
                .filter(JsonNode::isTextual)
                .map(JsonNode::textValue)
                .distinct()
                .filter(opener.isField())
                .count();
    }

    private static List<FileRow> sample(Grid grid, int firstLine) {
        List<FileRow> sample = new ArrayList<>();
        AtomicLong length = new AtomicLong();
        grid.scan(row -> {
            if (row.line() >= firstLine && !row.isBlank()) {
                sample.add(row);
                row.cells().forEach(cell -> length.addAndGet(cell.asText().length()));
            }
            return sample.size() < Grid.SAMPLE_ROWS && length.get() < SAMPLE_LENGTH;
        });
        return sample;
    }

    /** The first full row, if it reads as names and what is above it is sparse or set apart; else the first row. */
    private static FileRow byShape(List<FileRow> sample) {
        FileRow full = Collections.max(
                sample, Comparator.comparingInt(row -> row.filled().size()));
        List<FileRow> above = sample.subList(0, sample.indexOf(full));
        int width = full.filled().size();
        if (above.isEmpty() || !readsAsNames(full)) {
            return sample.getFirst();
        }
        if (above.getLast().line() + 1 < full.line()) {
            return full;
        }
        if (width == 2) {
            throw ErrorCode.INVALID_FILE.because(
                    "The column names could be on line " + above.getFirst().line() + " or on line " + full.line()
                            + ". Give headerRow, or delimiter=tab if the file has one column.");
        }
        return above.stream().allMatch(row -> row.filled().size() * 2 <= width) ? full : sample.getFirst();
    }

    private static boolean readsAsNames(FileRow row) {
        List<JsonNode> cells = row.filled();
        return Set.copyOf(cells).size() == cells.size()
                && cells.stream()
                        .allMatch(cell -> cell.isTextual()
                                && NAME.matcher(cell.textValue()).matches());
    }
}
