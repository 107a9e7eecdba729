package dev.plinth.e2e.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.store.Capability;
import dev.plinth.testkit.database.TestStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One request of a scenario file and the answer that it must get:
 *
 * <pre>
 * # What the step shows
 * &gt; ann PATCH /api/collections/posts/records/1 ? fields=id,title &amp; expand=author
 *   If-Match: *
 *   {"title": "New"}
 * &lt; 200 {"id": 1, "title": "New", "expand": {"author": {"id": "&lt;ann&gt;", "createdAt": "(time)"}}}
 * </pre>
 *
 * The answer is the whole body, with the placeholders of {@code ExpectedJson}, and there are two short forms. An error
 * leaves out its {@code status}, its {@code requestId} and empty {@code details}. A step that only sets up a table may
 * expect {@code (definition)}, which is any table's.
 *
 * <p>Parameters are written unencoded. Several callers may be named, between commas. A line {@code ! needs SQL_VIEWS} or
 * {@code ! on postgres mariadb} skips the rest of its title's steps on other stores; with {@code !!}, the rest of the file.
 */
record Step(
        String title,
        List<String> demands,
        int line,
        List<String> callers,
        String method,
        String path,
        Map<String, String> headers,
        String body,
        int status,
        String expected) {
    private static final Pattern REQUEST = Pattern.compile("> (\\S+) (\\w+) (\\S+)(?: \\? (.*))?");
    private static final Pattern HEADER = Pattern.compile("\\s*([A-Za-z-]+): (.*)");

    static List<Step> parse(List<String> lines) {
        List<Step> steps = new ArrayList<>();
        String title = "Set up";
        List<String> demands = new ArrayList<>();
        for (int index = 0; index < lines.size(); index++) {
            if (lines.get(index).startsWith("# ")) {
                title = lines.get(index).substring(2);
                demands.removeIf(demand -> !demand.startsWith("!!"));
            } else if (lines.get(index).startsWith("!")) {
                demands.add(lines.get(index));
            } else if (lines.get(index).startsWith("> ")) {
                steps.add(read(title, List.copyOf(demands), lines, index));
            }
        }
        return steps;
    }

    void assumeRunsOn(TestStore store) {
        for (String demand : demands) {
            String[] words = demand.split(" ", -1);
            String[] names = Arrays.copyOfRange(words, 2, words.length);
            switch (words[1]) {
                case "needs" -> Stream.of(names).map(Capability::valueOf).forEach(store::assumeHas);
                case "on" -> store.assumeIs(names);
                default -> throw new IllegalArgumentException("Not a demand: " + demand);
            }
        }
    }

    private static Step read(String title, List<String> demands, List<String> lines, int start) {
        Matcher request = REQUEST.matcher(lines.get(start));
        assertThat(request.matches()).as("line %d", start + 1).isTrue();
        List<String> sent = continuation(lines, start);
        Map<String, String> headers = new HashMap<>();
        sent.stream()
                .map(HEADER::matcher)
                .takeWhile(Matcher::matches)
                .forEach(header -> headers.put(header.group(1), header.group(2)));
        int answerLine = start + sent.size() + 1;
        String answer = lines.get(answerLine) + String.join("\n", continuation(lines, answerLine));
        return new Step(
                title,
                demands,
                start + 1,
                List.of(request.group(1).split(",")),
                request.group(2),
                request.group(3) + (request.group(4) == null ? "" : " ? " + request.group(4)),
                headers,
                String.join("\n", sent.subList(headers.size(), sent.size())),
                Integer.parseInt(answer.substring(2, 5)),
                answer.substring(5).strip());
    }

    private static List<String> continuation(List<String> lines, int after) {
        return lines.stream()
                .skip(after + 1L)
                .takeWhile(line -> line.startsWith(" "))
                .toList();
    }
}
