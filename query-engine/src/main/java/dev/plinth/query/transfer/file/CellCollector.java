package dev.plinth.query.transfer.file;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Makes rows of what the CSV parser finds, telling an empty cell from a quoted empty text. */
final class CellCollector extends AbstractBaseCsvCallbackHandler<FileRow> {
    private final boolean quotesAll;
    private final LongConsumer onRow;
    private List<JsonNode> cells = new ArrayList<>();
    private boolean sawUnquoted;

    /** @param onRow told the line on which each row begins */
    CellCollector(boolean quotesAll, LongConsumer onRow) {
        this.quotesAll = quotesAll;
        this.onRow = onRow;
    }

    boolean sawOnlyQuotedCells() {
        return !sawUnquoted;
    }

    /** The refusal for the cell at which the parser stopped. */
    PlinthException misquoted() {
        return FileRow.locate(
                ErrorCode.INVALID_FILE.because("A cell that begins with a quote must end with one, "
                        + "and a quote inside it must be doubled."),
                getStartingLineNumber(),
                cells.size(),
                "");
    }

    @Override
    protected void handleBegin(long line) {
        cells = new ArrayList<>(cells.size());
        onRow.accept(line);
    }

    @Override
    protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
        if (index == FileRow.MOST_CELLS) {
            throw FileRow.locate(
                    ErrorCode.LIMIT_EXCEEDED.because("The row has more than " + FileRow.MOST_CELLS + " cells."),
                    getStartingLineNumber());
        }
        sawUnquoted |= !quoted;
        cells.add(
                length == 0 && (quotesAll || !quoted)
                        ? NullNode.getInstance()
                        : TextNode.valueOf(FormulaGuard.remove(new String(buffer, offset, length))));
    }

    @Override
    protected FileRow buildRecord() {
        return new FileRow(getStartingLineNumber(), cells);
    }
}
