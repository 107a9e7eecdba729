package dev.plinth.query.formats.read;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * CSV, TSV and their like.
 *
 * @param firstLine the first that is not Excel's {@code sep=;} line
 */
record DelimitedGrid(TextFile file, String delimiter, CellCollector.Habits habits, int firstLine) implements Grid {
    /** Where two fit equally well, the earlier wins. */
    private static final List<String> DELIMITERS = List.of(",", ";", "\t", "|");

    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=([^\"\\r\\n])\"?[,;\\t]*\\R");

    /** How well a delimiter explains the top of a file. */
    private record Fit(String delimiter, long knownNames, long evenRows, int width, CellCollector.Habits habits) {}

    static DelimitedGrid detect(TextFile file, FileOpener opener) {
        Matcher separatorLine = SEPARATOR_LINE.matcher(file.head());
        boolean declared = separatorLine.lookingAt();
        String option = opener.hints().delimiter();
        List<String> candidates =
                option != null ? List.of(named(option)) : declared ? List.of(separatorLine.group(1)) : DELIMITERS;
        String sample = file.head().substring(declared ? separatorLine.end() : 0);
        Fit best = Collections.max(
                candidates.stream()
                        .map(candidate -> fit(sample, candidate, opener))
                        .toList(),
                Comparator.comparingLong(Fit::knownNames)
                        .thenComparingLong(Fit::evenRows)
                        .thenComparingInt(Fit::width));
        return new DelimitedGrid(file, best.delimiter(), best.habits(), declared ? 2 : 1);
    }

    @Override
    public void scan(Predicate<FileRow> rows) {
        try (CheckedText text = file.open()) {
            CellCollector cells = new CellCollector(habits, text::beginRow);
            try (CsvReader<FileRow> reader = parser(delimiter, habits.spaced()).build(cells, text)) {
                reader.skipLines(firstLine - 1);
                for (FileRow row : reader) {
                    if (!rows.test(row)) {
                        return;
                    }
                }
            } catch (CsvParseException malformed) {
                throw malformed.getCause() instanceof PlinthException refusal ? refusal : cells.misquoted();
            }
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    @Override
    public TabularFile.Typing typing() {
        return delimiter.equals(";") ? TabularFile.Typing.SPELLED_WITH_SEMICOLONS : TabularFile.Typing.SPELLED;
    }

    @Override
    public boolean spellsEveryCell() {
        return true;
    }

    private static Fit fit(String sample, String delimiter, FileOpener opener) {
        CellCollector cells = new CellCollector(CellCollector.Habits.NONE, _ -> {});
        List<FileRow> rows = new ArrayList<>();
        try {
            parser(delimiter, true).build(cells, sample).stream()
                    .limit(SAMPLE_ROWS)
                    .forEach(rows::add);
        } catch (CsvParseException _) {
            // The delimiter is wrong or the sample ends inside a cell; the rows before that still count.
        }
        Map<Integer, Long> rowsByWidth =
                rows.stream().collect(Collectors.groupingBy(row -> row.cells().size(), Collectors.counting()));
        Optional<FileRow> header = HeaderSearch.byNames(rows, opener);
        int width = header.map(row -> row.cells().size())
                .or(() -> rowsByWidth.keySet().stream()
                        .filter(each -> each > 1)
                        .max(Comparator.comparing(each -> rowsByWidth.getOrDefault(each, 0L))))
                .orElse(-1);
        return new Fit(
                delimiter,
                header.map(row -> HeaderSearch.knownNames(row, opener)).orElse(0L),
                rowsByWidth.getOrDefault(width, 0L),
                width,
                cells.habitsSeen());
    }

    private static CsvReader.CsvReaderBuilder parser(String delimiter, boolean spaced) {
        return CsvReader.builder()
                .fieldSeparator(delimiter)
                .allowUnclosedQuote(false)
                .trimWhitespacesAroundQuotes(spaced && !delimiter.isBlank())
                .maxBufferSize(Integer.MAX_VALUE)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE);
    }

    private static String named(String option) {
        if (option.equals("tab") || option.equals("\\t")) {
            return "\t";
        }
        if (!option.matches("[^\"\\r\\n]")) {
            throw ErrorCode.INVALID_REQUEST.because("The delimiter must be tab, or one character other than a quote.");
        }
        return option;
    }
}
