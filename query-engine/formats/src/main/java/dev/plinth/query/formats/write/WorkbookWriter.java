package dev.plinth.query.formats.write;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.formats.read.SheetText;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.zip.Deflater;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** One sheet of xlsx. A value that a spreadsheet's number or date cannot hold exactly is written as text. */
public final class WorkbookWriter implements RowWriter {
    private static final int LONGEST_CELL = 32_767;
    private static final int ROWS_HELD = 200;
    private static final int MOST_CHARACTERS_HELD = 1 << 20;
    private static final LocalDate FIRST_SOUND_DAY = LocalDate.of(1900, 3, 1);
    private static final LocalDateTime DAY_ZERO = LocalDate.of(1899, 12, 30).atStartOfDay();
    private static final double MILLISECONDS_A_DAY = Duration.ofDays(1).toMillis();

    private final List<ExportColumn> columns;
    private final Workbook workbook;
    private final Worksheet sheet;
    private int row;
    private long charactersHeld;

    public WorkbookWriter(List<ExportColumn> columns, String name, OutputStream out) {
        this.columns = columns;
        this.workbook = new Workbook(out, "Plinth", null);
        workbook.setCompressionLevel(Deflater.BEST_SPEED);
        this.sheet = workbook.newWorksheet(name);
        sheet.freezePane(0, 1);
        for (int index = 0; index < columns.size(); index++) {
            text(index, columns.get(index).header());
            sheet.style(0, index).bold().set();
            // Too narrow a column shows a date as ####.
            sheet.width(index, columns.get(index).kind() == ValueKind.INSTANT ? 20 : 16);
        }
    }

    @Override
    public void write(List<JsonNode> values) throws IOException {
        if (++row == Worksheet.MAX_ROWS) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A sheet holds at most " + (Worksheet.MAX_ROWS - 1) + " records. Use format=csv, or a filter.");
        }
        for (int index = 0; index < values.size(); index++) {
            if (!values.get(index).isNull() && !values.get(index).isMissingNode()) {
                cell(index, values.get(index));
            }
        }
        if (row % ROWS_HELD == 0 || charactersHeld > MOST_CHARACTERS_HELD) {
            charactersHeld = 0;
            sheet.flush();
        }
    }

    @Override
    public void finish() throws IOException {
        workbook.finish();
    }

    private void cell(int index, JsonNode value) {
        ExportColumn column = columns.get(index);
        switch (column.kind()) {
            case BOOLEAN -> sheet.value(row, index, value.booleanValue());
            case FLOAT -> sheet.value(row, index, value.numberValue());
            case INTEGER, DECIMAL -> {
                BigDecimal number = value.decimalValue();
                if (number.precision() <= SheetText.EXACT_DIGITS && number.scale() <= 2 * SheetText.EXACT_DIGITS) {
                    sheet.value(row, index, number);
                } else {
                    text(index, column.spell(value));
                }
            }
            case DATE -> moment(index, value, LocalDate.parse(value.textValue()).atStartOfDay(), "yyyy-mm-dd");
            case INSTANT ->
                moment(
                        index,
                        value,
                        LocalDateTime.ofInstant(Instant.parse(value.textValue()), ZoneOffset.UTC),
                        "yyyy-mm-dd hh:mm:ss");
            case TEXT, UUID, CHOICES, JSON, VECTOR -> text(index, column.spell(value));
        }
    }

    private void moment(int index, JsonNode value, LocalDateTime time, String format) {
        if (time.toLocalDate().isBefore(FIRST_SOUND_DAY)
                || !time.truncatedTo(ChronoUnit.MILLIS).equals(time)) {
            text(index, value.textValue());
        } else {
            sheet.value(row, index, ChronoUnit.MILLIS.between(DAY_ZERO, time) / MILLISECONDS_A_DAY);
            sheet.style(row, index).format(format).set();
        }
    }

    /** A text cell is never run as a formula, whatever it begins with. */
    private void text(int index, String text) {
        if (text.length() > LONGEST_CELL) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "Record " + row + " has more than the " + LONGEST_CELL + " characters that a cell holds in "
                            + columns.get(index).header() + ". Use format=csv, or leave it out of fields.");
        }
        charactersHeld += text.length();
        sheet.inlineString(row, index, SheetText.escape(text));
    }
}
