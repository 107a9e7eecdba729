package dev.plinth.bench.blog;

import static java.util.stream.Collectors.joining;

import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The data set: 1,000 authors, and posts that follow from their ids, so that any answer can be checked. One user owns
 * them all. After them comes one post of a stranger's, which a working owner rule never shows to that user.
 */
public record Blog(int posts) {
    public static final int AUTHORS = 1_000;
    public static final String BODY =
            "The quick brown fox jumps over the lazy dog. ".repeat(7).substring(0, 300);

    /** A prime: unless it divides the number of posts, no two of the user's posts have the same views. */
    private static final long SCATTER = 7_919;

    private static final String STRANGER = "stranger";

    public record Post(String title, long views, boolean published, int author) {
        public String authorName() {
            return "Author " + author;
        }
    }

    public Blog {
        if (posts < AUTHORS || posts % SCATTER == 0) {
            throw new CommandFailure("The number of posts must be 1,000 or more, and no multiple of 7,919.");
        }
    }

    /** The text of Plinth's {@code snapshot.json}. */
    public static String snapshot() {
        return Workspace.resource(Blog.class, "snapshot.json");
    }

    public int strangersPost() {
        return posts + 1;
    }

    public Post post(int id) {
        return new Post("Post " + id, id * SCATTER % posts, id % 10 != 0, id % AUTHORS + 1);
    }

    /** The user's published posts with at most these views, the most viewed first. */
    public List<Post> mostViewed(long highestViews, int count) {
        return IntStream.rangeClosed(1, posts)
                .mapToObj(this::post)
                .filter(post -> post.published() && post.views() <= highestViews)
                .sorted(Comparator.comparingLong(Post::views).reversed())
                .limit(count)
                .toList();
    }

    /** Fills a server that was started on {@link #snapshot()}. */
    public void seed(Workspace workspace, PlinthServer plinth, String owner) {
        String authorRows = IntStream.rangeClosed(1, AUTHORS)
                .mapToObj(id -> id + ",Author " + id + ",author" + id + "@example.com\n")
                .collect(joining("", "id,name,email\n", ""));
        String postRows = IntStream.rangeClosed(1, strangersPost())
                .mapToObj(id -> csv(id, id == strangersPost() ? STRANGER : owner))
                .collect(joining("", "id,title,body,views,published,owner,author\n", ""));
        plinth.importCsv("authors", workspace.write("authors.csv", authorRows));
        plinth.importCsv("posts", workspace.write("posts.csv", postRows));
    }

    /** Puts queries for the same rows, good in PostgreSQL and in SQLite, for {@code {authors}} and {@code {posts}}. */
    public String fillIn(String script, String owner) {
        String numbers =
                "WITH RECURSIVE numbers (id) AS (SELECT CAST(1 AS bigint) UNION ALL SELECT id + 1 FROM numbers WHERE id < ";
        String authorRows = numbers + AUTHORS
                + ") SELECT id, 'Author ' || id AS name, 'author' || id || '@example.com' AS email FROM numbers";
        String postRows = numbers
                + strangersPost()
                + """
                ) SELECT id, 'Post ' || id AS title, '%s' AS body, id * %d %% %d AS views, id %% 10 <> 0 AS published,
                  CASE WHEN id = %d THEN '%s' ELSE '%s' END AS owner, id %% %d + 1 AS author FROM numbers""".formatted(BODY, SCATTER, posts, strangersPost(), STRANGER, owner, AUTHORS);
        return script.replace("{authors}", authorRows).replace("{posts}", postRows);
    }

    private String csv(int id, String owner) {
        Post post = post(id);
        return Stream.of(id, post.title(), BODY, post.views(), post.published(), owner, post.author())
                .map(String::valueOf)
                .collect(joining(",", "", "\n"));
    }
}
