package dev.plinth.bench.measure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SamplesTest {
    @Test
    void theMedianOfAnEvenNumberLiesBetweenTheMiddleTwo() {
        assertThat(new Samples(List.of(9.0, 1.0, 4.0, 2.0)).median()).isEqualTo(3);
        assertThat(new Samples(List.of(9.0, 1.0, 4.0)).median()).isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "50, 100", "99, 198", "100, 200"})
    void aPercentileIsTheNearestRank(int percentage, double expected) {
        Samples samples =
                Samples.of(IntStream.rangeClosed(1, 200).boxed().toList().reversed(), value -> value);

        assertThat(samples.percentile(percentage)).isEqualTo(expected);
    }

    @Test
    void nothingMeasuredGivesNoFigure() {
        assertThatThrownBy(() -> new Samples(List.of())).hasMessage("Nothing was measured.");
    }
}
