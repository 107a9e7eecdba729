package dev.plinth.query.formats.read;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.error.ErrorCode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A grid read from its header down. */
final class HeadedGrid implements TabularFile {
    private static final Pattern TOTAL = Pattern.compile("(?i)\\s*((grand |sub)?totals?|sum|summe|gesamt):?\\s*");

    private final Grid grid;
    private final Warnings warnings;
    private final long headerLine;
    private final List<String> headers;
    private final int namedWidth;
    private @Nullable FileRow lastRow;

    HeadedGrid(Grid grid, FileOpener opener) {
        this.grid = grid;
        this.warnings = opener.warnings();
        FileRow header = HeaderSearch.find(grid, opener);
        this.headerLine = header.line();
        this.headers =
                header.cells().stream().map(cell -> cell.asText("").strip()).toList();
        this.namedWidth = header.cells().lastIndexOf(header.filled().getLast()) + 1;
    }

    @Override
    public List<String> headers() {
        return headers;
    }

    @Override
    public Typing typing() {
        return grid.typing();
    }

    @Override
    public void read(Consumer<FileRow> rows) {
        grid.scan(row -> {
            if (row.line() > headerLine && !row.isBlank()) {
                rows.accept(fitted(row));
                lastRow = row;
            }
            return true;
        });
        if (lastRow != null
                && TOTAL.matcher(lastRow.filled().getFirst().asText()).matches()) {
            warnings.add("Line " + lastRow.line() + " looks like a row of totals, and was imported as a record.");
        }
    }

    private FileRow fitted(FileRow row) {
        int width = row.cells().size();
        if (width == headers.size()) {
            return row;
        }
        boolean overflows = row.cells().stream().skip(headers.size()).anyMatch(FileRow::isFilled);
        if (overflows || (width < namedWidth && grid.spellsEveryCell())) {
            throw FileRow.locate(
                    ErrorCode.INVALID_FILE.because(
                            "The row has " + width + (width == 1 ? " cell" : " cells") + ", but the header on line "
                                    + headerLine + " has " + headers.size() + ". "
                                    + (overflows
                                            ? "Put quotes around a cell that holds the delimiter, or give delimiter or headerRow."
                                            : "Complete or remove the row.")),
                    row.line());
        }
        List<JsonNode> cells = new ArrayList<>(row.cells().subList(0, Math.min(width, headers.size())));
        cells.addAll(Collections.nCopies(headers.size() - cells.size(), NullNode.getInstance()));
        return new FileRow(row.line(), cells);
    }
}
