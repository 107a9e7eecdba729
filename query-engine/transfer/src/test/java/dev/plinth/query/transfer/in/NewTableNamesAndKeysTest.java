package dev.plinth.query.transfer.in;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.settings.Limits;
import dev.plinth.query.formats.cell.FileSurvey;
import dev.plinth.query.formats.read.FileOpener;
import dev.plinth.query.formats.read.TabularFile;
import dev.plinth.query.formats.read.Warnings;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a table that is made for a file takes from it. */
class NewTableNamesAndKeysTest {
    @Test
    void headersBecomeDistinctIdentifiers() {
        List<String> headers = List.of("max. wv (m/s)", "ID", "Größe", "größe", "%", "2024", "é".repeat(40));
        ColumnNames names = new ColumnNames(List.of("id"));

        assertThat(IntStream.range(0, headers.size()).mapToObj(index -> names.claim(headers.get(index), index)))
                .containsExactly("max_wv_m_s", "ID_2", "Größe", "größe_2", "column_5", "column_2024", "é".repeat(28));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1/2/5       | true
            3/1/2       | true
            b/a/c       | true
            1/2/1       | false
            1//3        | false
            1.5/2.5/3.5 | false
            """)
    void aKeyHasADifferentValueInEveryRow(String values, boolean isKey) {
        String csv = "code,name\n" + values.replace("/", ",x\n") + ",x\n";
        TabularFile file = new FileOpener(FileHints.NONE, Limits.DEFAULT, _ -> false, "vector", new Warnings())
                .open(Scratch.file("rows.csv", csv));

        assertThat(KeyCandidate.isKey(FileSurvey.of(file, FileHints.NONE, _ -> {}), 0))
                .isEqualTo(isKey);
    }
}
