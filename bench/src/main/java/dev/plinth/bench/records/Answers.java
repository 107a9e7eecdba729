package dev.plinth.bench.records;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import dev.plinth.cli.client.CommandFailure;
import dev.plinth.cli.client.ServerRefusal;
import java.util.List;
import java.util.Random;

/** Checks a contender's answers against the data set, since a wrong answer can be given at any speed. */
record Answers(Blog blog, Contender contender) {
    private static final int SAMPLES = 5;

    void check(Workload workload) {
        Load load = contender.load(workload);
        Random random = new Random(1105);
        for (int sample = 0; sample < SAMPLES; sample++) {
            long n = random.nextLong(load.lowest(), load.highest() + 1);
            JsonNode answer = load.sendOne(n);
            switch (workload) {
                case GET -> checkGet(answer.at(contender.shape().record()), (int) (n - load.lowest() + 1));
                case LIST -> checkList(answer, n);
                case INSERT -> checkInsert(answer.at(contender.shape().record()), n);
            }
        }
        if (workload == Workload.GET) {
            checkRule(load);
        }
    }

    private void checkGet(JsonNode record, int id) {
        Blog.Post post = blog.post(id);
        expect(List.of(post.title(), Blog.BODY, post.views()), content(record), "post " + id);
    }

    private void checkList(JsonNode answer, long highestViews) {
        List<String> expected = blog.mostViewed(highestViews, Workload.PAGE).stream()
                .map(post -> List.of(post.title(), Blog.BODY, post.views()) + post.authorName())
                .toList();
        String strangers = blog.post(blog.strangersPost()).title();
        List<String> listed = answer.at(contender.shape().page())
                .valueStream()
                .filter(record -> !(isAdmin() && record.path("title").asText().equals(strangers)))
                .map(record -> content(record)
                        + record.at(contender.shape().authorName()).asText())
                .toList();
        // An admin's page may have had the stranger's post in the place of the last.
        int count = isAdmin() ? Math.max(listed.size(), Workload.PAGE - 1) : Workload.PAGE;
        expect(
                expected.subList(0, Math.min(count, expected.size())),
                listed,
                "the list up to " + highestViews + " views");
    }

    private void checkInsert(JsonNode record, long views) {
        expect(List.of(Workload.NEW_TITLE, Blog.BODY, views), content(record), "an insert");
        expect(true, record.hasNonNull("id"), "whether an insert gives an id");
    }

    private void checkRule(Load get) {
        boolean seen;
        try {
            seen = get.sendOne(get.highest() + 1).at(contender.shape().record()).has("title");
        } catch (ServerRefusal hidden) {
            seen = false;
        }
        expect(isAdmin(), seen, "whether a stranger's post can be read");
    }

    private boolean isAdmin() {
        return contender.kind() == Contender.Kind.PLINTH_ADMIN;
    }

    private static List<Object> content(JsonNode record) {
        return List.of(
                record.path("title").asText(),
                record.path("body").asText(),
                record.path("views").asLong());
    }

    private void expect(Object expected, Object actual, String subject) {
        if (!expected.equals(actual)) {
            throw new CommandFailure(
                    contender.name() + " is wrong about " + subject + ": " + actual + ", not " + expected);
        }
    }
}
