package dev.plinth.query.transfer.in;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.value.Values;
import dev.plinth.query.formats.cell.ColumnSurvey;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.formats.read.FileRow;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Tells whether a file's column can be a table's key: it has a value in every row, and none twice. */
final class KeyCandidate {
    /** Beyond this, only integers in rising order are known to differ. */
    private static final int MOST_COMPARED = 2_000_000;

    private static final long HASH_MULTIPLIER = 0x9E3779B97F4A7C15L;

    private final ColumnType type;
    private final long[] fingerprints;
    private int count;
    private long previous = Long.MIN_VALUE;
    private boolean complete = true;
    private boolean rising = true;

    private KeyCandidate(ColumnType type, long rows) {
        this.type = type;
        this.fingerprints = new long[rows > MOST_COMPARED ? 0 : (int) rows];
    }

    static boolean isKey(FileSurvey survey, int index) {
        ColumnSurvey column = survey.column(index);
        if (!Set.of(ColumnType.INT, ColumnType.BIGINT, ColumnType.UUID, ColumnType.TEXT)
                        .contains(column.type())
                || column.longest() > ColumnOptions.DEFAULT_LENGTH) {
            return false;
        }
        KeyCandidate candidate = new KeyCandidate(column.type(), survey.rows());
        survey.file().read(row -> candidate.observe(row.cell(index)));
        return candidate.complete && (candidate.rising || candidate.allDiffer());
    }

    private void observe(JsonNode cell) {
        Optional<Object> value = FileRow.isFilled(cell) ? Values.tryToCompare(type.kind(), cell) : Optional.empty();
        if (value.isEmpty()) {
            complete = false;
            return;
        }
        long fingerprint =
                value.get() instanceof Long number ? number : hash(value.get().toString());
        rising &= fingerprint > previous;
        previous = fingerprint;
        if (count < fingerprints.length) {
            fingerprints[count++] = fingerprint;
        }
    }

    private boolean allDiffer() {
        Arrays.sort(fingerprints);
        return count > 0 && IntStream.range(1, count).allMatch(index -> fingerprints[index] != fingerprints[index - 1]);
    }

    private static long hash(String text) {
        return text.chars()
                .asLongStream()
                .reduce(0, (hash, character) -> Long.rotateLeft((hash ^ character) * HASH_MULTIPLIER, 31));
    }
}
