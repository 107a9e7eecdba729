package dev.plinth.query.formats.read;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** One sheet of an xlsx workbook: the one that is named, or else the visible one that best fits the table. */
final class SheetGrid implements Grid {
    private final Path path;
    private final ReadingOptions options;
    private final int sheetIndex;

    SheetGrid(Path path, FileOpener opener) {
        this.path = path;
        boolean styled = library(() -> WorkbookCheck.run(path, opener.limits())).hasStyles();
        this.options = new ReadingOptions(styled, false);
        this.sheetIndex = library(() -> {
            try (ReadableWorkbook workbook = new ReadableWorkbook(path.toFile(), options)) {
                return choose(workbook.getSheets().toList(), opener).getIndex();
            }
        });
    }

    @Override
    public void scan(Predicate<FileRow> rows) {
        try (ReadableWorkbook workbook = library(() -> new ReadableWorkbook(path.toFile(), options));
                Stream<Row> stream = library(
                        () -> workbook.getSheet(sheetIndex).orElseThrow().openStream())) {
            SheetCells cells = new SheetCells(workbook.isDate1904());
            Iterator<Row> unread = stream.iterator();
            long line = 0;
            while (library(unread::hasNext)) {
                Row row = unread.next();
                // A workbook need not number its rows.
                line = Math.max(line + 1, row.getRowNum());
                if (!rows.test(new FileRow(
                        line, library(() -> row.stream().map(cells::read).toList())))) {
                    return;
                }
            }
        } catch (IOException unclosable) {
            throw new UncheckedIOException(unclosable);
        }
    }

    @Override
    public TabularFile.Typing typing() {
        return TabularFile.Typing.SPELLED;
    }

    @Override
    public boolean spellsEveryCell() {
        return false;
    }

    private static Sheet choose(List<Sheet> sheets, FileOpener opener) {
        String names = sheets.stream().map(Sheet::getName).collect(joining(", "));
        String wanted = opener.hints().sheet();
        if (wanted != null) {
            return sheets.stream()
                    .filter(sheet -> sheet.getName().equalsIgnoreCase(wanted))
                    .findFirst()
                    .orElseThrow(() -> ErrorCode.INVALID_FILE.because("The workbook has no sheet "
                            + Json.excerpt(TextNode.valueOf(wanted)) + ". It has: " + names + "."));
        }
        List<Sheet> filled = sheets.stream()
                .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE && library(() -> hasCells(sheet)))
                .toList();
        if (filled.isEmpty()) {
            throw ErrorCode.INVALID_FILE.because("The workbook is empty. It needs at least a row of column names.");
        }
        if (filled.size() == 1) {
            return filled.getFirst();
        }
        Sheet best = Collections.max(filled, Comparator.comparing(sheet -> library(() -> knownNames(sheet, opener))));
        opener.warnings()
                .add("Only the sheet " + best.getName() + " was read. Give sheet to choose among: " + names + ".");
        return best;
    }

    /** The most fields of the table that one of the sheet's first rows names. */
    private static long knownNames(Sheet sheet, FileOpener opener) throws IOException {
        SheetCells cells = new SheetCells(false);
        try (Stream<Row> rows = sheet.openStream()) {
            return rows.limit(SAMPLE_ROWS)
                    .map(row -> new FileRow(0, row.stream().map(cells::read).toList()))
                    .mapToLong(row -> HeaderSearch.knownNames(row, opener))
                    .max()
                    .orElse(0);
        }
    }

    private static boolean hasCells(Sheet sheet) throws IOException {
        try (Stream<Row> rows = sheet.openStream()) {
            return rows.anyMatch(row -> row.getFirstNonEmptyCell().isPresent());
        }
    }

    /** The library reports a damaged workbook with exceptions of many kinds. */
    private static <T> T library(Callable<T> call) {
        try {
            return call.call();
        } catch (PlinthException refusal) {
            throw refusal;
        } catch (Exception damaged) {
            throw ErrorCode.INVALID_FILE.because(
                    "The file is a ZIP archive, but not an xlsx workbook that can be read. "
                            + "Save it again as .xlsx or as CSV.");
        }
    }
}
