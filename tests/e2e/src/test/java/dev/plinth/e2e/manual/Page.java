package dev.plinth.e2e.manual;

import dev.plinth.testkit.DataSets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One Markdown file of the manual. */
record Page(Path file) {
    static final Page README = new Page(DataSets.checkout().resolve("README.md"));

    private static final Path FOLDER = DataSets.checkout().resolve("docs");

    static Page named(String name) {
        return new Page(FOLDER.resolve(name + ".md"));
    }

    static List<Page> all() throws IOException {
        try (Stream<Path> files = Files.list(FOLDER)) {
            Stream<Page> pages = files.filter(file -> file.toString().endsWith(".md"))
                    .sorted()
                    .map(Page::new);
            return Stream.concat(Stream.of(README, new Page(DataSets.checkout().resolve("CONTRIBUTING.md"))), pages)
                    .toList();
        }
    }

    /** The first block of code that holds this text. */
    String example(String holding) {
        return matches("(?ms)^```\\w*\n(.*?)^```").stream()
                .filter(block -> block.contains(holding))
                .findFirst()
                .orElseThrow(() -> new AssertionError(file + " has no example with " + holding));
    }

    /** Those to other files of the checkout, or to headings. */
    List<String> links() {
        return matches("\\]\\((?!https?:)([^)]+)\\)");
    }

    List<String> anchors() {
        return matches("(?m)^#+ (.*)").stream()
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private List<String> matches(String pattern) {
        try {
            return Pattern.compile(pattern)
                    .matcher(Files.readString(file))
                    .results()
                    .map(match -> match.group(1))
                    .toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
