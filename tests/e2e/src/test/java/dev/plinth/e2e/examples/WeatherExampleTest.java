package dev.plinth.e2e.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.e2e.harness.NodeProject;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Scratch;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The program in {@code examples/weather}, on ten days of made-up readings. */
class WeatherExampleTest {
    private static final int READINGS = 480;
    private static final int UNTOUCHED = 440;
    private static final DateTimeFormatter CLOCK = DateTimeFormatter.ofPattern("dd.MM.yyyy HH:mm:ss");

    private record Run(int status, List<String> lines) {
        double figure(String label) {
            String line = lines.stream()
                    .filter(one -> one.contains(label))
                    .findFirst()
                    .orElseThrow();
            return Double.parseDouble(line.substring(line.lastIndexOf(' ')));
        }

        List<String> forecasts() {
            return lines.stream().filter(line -> line.startsWith("2025-")).toList();
        }
    }

    @Test
    void beatsNoChangeAndIsBlindToTheFuture() throws Exception {
        Run calm = forecast(readings(0), "--list", "--with", "rh (%)");
        Run stormy = forecast(asALoggerSavesIt(readings(6)), "--list", "--with", "rh (%)", "--header-row", "3");

        assertThat(calm.status()).as("%s", calm).isZero();
        assertThat(calm.figure("of no change")).isBetween(0.7, 1.0);
        assertThat(calm.figure("of nearest neighbours")).isLessThan(0.4);
        assertThat(calm.lines().getLast()).startsWith("Forecast for 2025-03-20 00:30");
        int firstTested = READINGS - 2 - calm.forecasts().size();
        assertThat(stormy.forecasts().subList(0, UNTOUCHED - firstTested))
                .hasSizeGreaterThan(40)
                .isEqualTo(calm.forecasts().subList(0, UNTOUCHED - firstTested));
        assertThat(stormy.forecasts()).isNotEqualTo(calm.forecasts());
    }

    @Test
    void namesTheColumnsWhenAskedForAnotherAndLeavesNothingBehind() throws Exception {
        Run run = forecast(readings(0), "--target", "wind");

        assertThat(run.status()).isEqualTo(1);
        assertThat(run.lines().getLast()).contains("\"wind\"", "\"T (°C)\", \"rh (%)\"");
        assertThat(TestServer.shared().admin().get("/api/databases").text()).doesNotContain("weather-");
    }

    /** A daily wave with some noise, and one missing reading. The storm shakes only the last readings. */
    private static String readings(double storm) {
        Random random = new Random(5);
        StringBuilder csv = new StringBuilder("Date Time,T (°C),rh (%)\r\n");
        for (int index = 0; index < READINGS; index++) {
            double wave = Math.sin(2 * Math.PI * index / 48);
            double noise = random.nextGaussian() * (index < UNTOUCHED ? 0.1 : 0.1 + storm);
            csv.append(String.format(
                    Locale.ROOT,
                    "%s,%.2f,%.2f\r\n",
                    CLOCK.format(LocalDateTime.of(2025, 3, 10, 0, 0).plusMinutes(30L * index)),
                    index == 100 ? -9999 : 10 + 5 * wave + noise,
                    60 - 20 * wave));
        }
        return csv.toString();
    }

    /** Below a small table of its own, with the date apart from the time of day, and some seconds late. */
    private static String asALoggerSavesIt(String csv) {
        return "station,north,east,height,zone\r\nroof,50,11,150,UTC\r\n"
                + csv.replace("Date Time,T ", "Date,Time,Outdoor temperature ")
                        .replace("2025 ", "2025,")
                        .replace(":30:00,", ":30:07,");
    }

    private static Run forecast(String csv, String... options) throws Exception {
        assumeTrue(NodeProject.onPath("node").isPresent(), "node is not on the PATH");
        Path folder = Scratch.folder();
        Path file = Files.writeString(folder.resolve("readings.csv"), csv, StandardCharsets.ISO_8859_1);
        List<String> command = new ArrayList<>(List.of("node", "examples/weather/forecast.mjs", file.toString()));
        command.addAll(List.of(options));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(DataSets.checkout().toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("output").toFile());
        builder.environment().put("PLINTH_URL", TestServer.shared().url().toString());
        builder.environment()
                .put("PLINTH_TOKEN", TestServer.shared().adminUser().token());
        Process process = builder.start();
        if (!process.waitFor(Duration.ofMinutes(3))) {
            process.destroyForcibly();
        }
        return new Run(process.waitFor(), Files.readAllLines(folder.resolve("output")));
    }
}
