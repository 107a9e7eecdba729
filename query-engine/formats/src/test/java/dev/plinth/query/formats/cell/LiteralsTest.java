package dev.plinth.query.formats.cell;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.transfer.FileHints.DateOrder;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Numbers and dates as people write them. */
class LiteralsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            1234      | 1234    | 1234
            1234.5    | 1234.5  |
            1.234,5   |         | 1234.5
            1,234     | 1234    | 1.234
            -1 234,50 |         | -1234.50
            1'234.5   | 1234.5  |
            1.5e3     | 1.5e3   |
            0,123     |         | 0.123
            1,23,456  |         |
            12 kg     |         |
            """)
    void aNumberHasAReadingForEachDecimalMark(String text, String withPoint, String withComma) {
        assertThat(NumberLiteral.of(text)).isEqualTo(new NumberLiteral(withPoint, withComma));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2024-03-04                 | DMY | 2024-03-04
            03/04/2024                 | DMY | 2024-04-03
            03/04/2024                 | MDY | 2024-03-04
            3/4/69                     | DMY | 1969-04-03
            3/4/68                     | DMY | 2068-04-03
            4th March 2024             | MDY | 2024-03-04
            Mar 4, 2024 12:05 AM       | DMY | 2024-03-04T00:05:00Z
            2024-03-04 17:30:01,5+0100 | YMD | 2024-03-04T17:30:01.5+0100
            29/02/2023                 | DMY |
            13/13/2024                 | MDY |
            2024-03-04 25:00           | YMD |
            """)
    void aDateIsReadInTheGivenOrderUnlessItShowsItsOwn(String text, DateOrder order, String expected) {
        assertThat(DateLiteral.of(text).flatMap(date -> date.in(order).map(day -> day + date.time())))
                .isEqualTo(Optional.ofNullable(expected));
    }
}
