package dev.plinth.query.formats.cell;

import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.contract.transfer.FileHints.DateOrder;
import dev.plinth.core.contract.transfer.FileHints.DecimalMark;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.query.formats.read.TabularFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The first pass over a file. It finds every fault of form before a transaction begins. */
public final class FileSurvey {
    private final TabularFile file;
    private final FileHints hints;
    private final List<ColumnSurvey> columns = new ArrayList<>();
    private long rows;

    private FileSurvey(TabularFile file, FileHints hints) {
        this.file = file;
        this.hints = hints;
    }

    /** @param progress told how many rows have been read */
    public static FileSurvey of(TabularFile file, FileHints hints, LongConsumer progress) {
        FileSurvey survey = new FileSurvey(file, hints);
        file.read(row -> {
            for (int index = 0; index < row.cells().size(); index++) {
                survey.column(index).observe(row.cell(index), row.line());
            }
            progress.accept(++survey.rows);
        });
        return survey;
    }

    public TabularFile file() {
        return file;
    }

    public long rows() {
        return rows;
    }

    public ColumnSurvey column(int index) {
        while (columns.size() <= index) {
            columns.add(new ColumnSurvey(file.typing() == TabularFile.Typing.TYPED));
        }
        return columns.get(index);
    }

    /**
     * For each column: what the sender said; else what the column shows; else what the others agree on.
     *
     * @param targets where each of the file's columns goes, since what looks like a number in text is no evidence
     */
    public Function<Integer, Conventions> conventions(Map<Integer, Column> targets) {
        Optional<DecimalMark> decimal = agreed(targets, ValueKind::isNumeric, ColumnSurvey::decimal);
        Optional<DateOrder> dateOrder =
                agreed(targets, kind -> kind == ValueKind.DATE || kind == ValueKind.INSTANT, ColumnSurvey::dateOrder);
        return index -> new Conventions(
                Optional.ofNullable(hints.decimal())
                        .or(column(index)::decimal)
                        .or(() -> decimal)
                        .orElse(null),
                Optional.ofNullable(hints.dateOrder())
                        .or(column(index)::dateOrder)
                        .or(() -> dateOrder)
                        .orElse(null),
                hints.dateOrder() != null,
                file.typing());
    }

    private <T> Optional<T> agreed(
            Map<Integer, Column> targets, Predicate<ValueKind> counts, Function<ColumnSurvey, Optional<T>> evidence) {
        Set<T> shown = targets.entrySet().stream()
                .filter(target -> counts.test(target.getValue().kind()))
                .flatMap(target -> evidence.apply(column(target.getKey())).stream())
                .collect(Collectors.toSet());
        return shown.size() == 1 ? shown.stream().findFirst() : Optional.empty();
    }
}
