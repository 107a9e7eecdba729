package dev.plinth.query.formats.read;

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
    private final Habits habits;
    private final LongConsumer onRow;
    private List<JsonNode> cells = new ArrayList<>();
    private boolean sawUnquoted;
    private boolean sawSpaced;
    private boolean sawUnspaced;

    /**
     * What a file does to all its cells, the header's too, and so means nothing by.
     *
     * @param quotesAll then {@code ""} cannot be told from no value
     * @param spaced whether a space follows each delimiter
     */
    record Habits(boolean quotesAll, boolean spaced) {
        static final Habits NONE = new Habits(false, false);
    }

    /** @param onRow told the line on which each row begins */
    CellCollector(Habits habits, LongConsumer onRow) {
        this.habits = habits;
        this.onRow = onRow;
    }

    Habits habitsSeen() {
        return new Habits(!sawUnquoted, !sawUnspaced && (sawSpaced || !sawUnquoted));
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
        boolean followsDelimiter = index > 0 && !quoted && length > 0;
        boolean spaced = followsDelimiter && buffer[offset] == ' ';
        sawUnquoted |= !quoted;
        sawSpaced |= spaced;
        sawUnspaced |= followsDelimiter && !spaced;
        int skipped = spaced && habits.spaced() ? 1 : 0;
        cells.add(
                length == skipped && (habits.quotesAll() || !quoted)
                        ? NullNode.getInstance()
                        : TextNode.valueOf(
                                FormulaGuard.remove(new String(buffer, offset + skipped, length - skipped))));
    }

    @Override
    protected FileRow buildRecord() {
        return new FileRow(getStartingLineNumber(), cells);
    }
}
