package dev.plinth.core.telemetry;

import java.math.BigDecimal;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The samples of one scrape, in Prometheus's text format. Labels are given as name, value, name, value. */
public final class Readings {
    private final Map<String, StringBuilder> families = new TreeMap<>();

    Readings() {}

    public void gauge(String name, String help, Number value, String... labels) {
        add(name, "gauge", help, line(name, value, labels));
    }

    public void counter(String name, String help, Number value, String... labels) {
        add(name, "counter", help, line(name, value, labels));
    }

    public void summary(String name, String help, long count, double sum, String... labels) {
        add(name, "summary", help, line(name + "_count", count, labels) + line(name + "_sum", sum, labels));
    }

    synchronized void add(String name, String type, String help, String lines) {
        families.computeIfAbsent(
                        name,
                        _ -> new StringBuilder("# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n"))
                .append(lines);
    }

    synchronized String text() {
        return String.join("", families.values());
    }

    static String[] with(String[] labels, String name, String value) {
        return Stream.concat(Stream.of(labels), Stream.of(name, value)).toArray(String[]::new);
    }

    static String line(String name, Number value, String[] labels) {
        StringJoiner pairs = new StringJoiner(",", "{", "}").setEmptyValue("");
        for (int index = 0; index < labels.length; index += 2) {
            String escaped = labels[index + 1]
                    .replace("\\", "\\\\")
                    .replace("\"", "\\\"")
                    .replace("\n", "\\n");
            pairs.add(labels[index] + "=\"" + escaped + "\"");
        }
        return name + pairs + " " + number(value) + "\n";
    }

    static String number(Number value) {
        return new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
    }
}
