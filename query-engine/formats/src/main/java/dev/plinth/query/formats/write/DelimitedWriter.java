package dev.plinth.query.formats.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.formats.read.FormulaGuard;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** CSV or TSV in UTF-8. Null is an empty cell and empty text is {@code ""}. */
public final class DelimitedWriter implements RowWriter {
    private final List<ExportColumn> columns;
    private final CsvWriter csv;

    public DelimitedWriter(List<ExportColumn> columns, char delimiter, OutputStream out) {
        this.columns = columns;
        this.csv = CsvWriter.builder()
                .fieldSeparator(delimiter)
                .quoteStrategy(new Quoting())
                .build(out, UTF_8);
        csv.writeRecord(columns.stream()
                .map(column -> FormulaGuard.apply(column.header()))
                .toList());
    }

    @Override
    public void write(List<JsonNode> values) {
        @Nullable String[] cells = new String[values.size()];
        for (int index = 0; index < cells.length; index++) {
            ExportColumn column = columns.get(index);
            JsonNode value = values.get(index);
            if (!value.isNull() && !value.isMissingNode()) {
                cells[index] =
                        column.kind() == ValueKind.TEXT ? FormulaGuard.apply(value.textValue()) : column.spell(value);
            }
        }
        csv.writeRecord(cells);
    }

    @Override
    public void finish() throws IOException {
        csv.flush();
    }

    /** Also quotes what a reader that guesses the delimiter could take for one. */
    private static final class Quoting implements QuoteStrategy {
        @Override
        public boolean quoteEmpty(int line, int index) {
            return true;
        }

        @Override
        public boolean quoteValue(int line, int index, String value) {
            return value.startsWith(" ")
                    || value.indexOf(';') >= 0
                    || value.indexOf('\t') >= 0
                    || value.indexOf('|') >= 0
                    || value.indexOf(',') >= 0;
        }
    }
}
