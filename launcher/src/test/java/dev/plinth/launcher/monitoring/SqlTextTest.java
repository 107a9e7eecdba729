package dev.plinth.launcher.monitoring;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTextTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            SELECT t0."a1" FROM "it's" t0 WHERE b = $12 | SELECT t0."a1" FROM "it's" t0 WHERE b = $12
            WHERE a IN (1, -2.5e3, 0x6869, .7)          | WHERE a IN (?, -?, ?, .?)
            SET a = 'it''s', b = _utf8mb4 X'6869'       | SET a = ??, b = _utf8mb4 X?
            SELECT a #>> '{x}' FROM b                   | SELECT a #>> ? FROM b
            SELECT E'a\\'secret', 1                     | SELECT E...
            SELECT 'a', $x$ it's secret $x$             | SELECT ?, ...
            SELECT a /* " */, 'secret"'                 | SELECT a ...
            SELECT a -- secret                          | SELECT a ...
            SELECT a # secret                           | SELECT a ...
            """)
    void namesStayAndValuesGo(String sql, String shown) {
        assertThat(SqlText.withoutValues(sql)).isEqualTo(shown);
    }

    @Test
    void aValueThatIsCutShortGoesToo() {
        assertThat(SqlText.withoutValues("SELECT '" + "secret".repeat(100_000) + "'"))
                .isEqualTo("SELECT ...");
    }
}
