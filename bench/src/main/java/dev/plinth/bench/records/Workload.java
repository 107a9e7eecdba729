package dev.plinth.bench.records;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import java.util.Locale;
import java.util.Map;

/** What is measured, in the order in which it runs: inserts come last, since they change what a list holds. */
enum Workload {
    /** One post by a random id. */
    GET("Post "),

    /** 20 published posts with at most a random number of views, the most viewed first, with their authors' names. */
    LIST("Author "),

    /** One new post, which is returned. */
    INSERT(Workload.NEW_TITLE);

    static final String NEW_TITLE = "A new post";
    static final int PAGE = 20;

    /** Enough for a full page. */
    static final int FEWEST_VIEWS = 100;

    private final String inEveryAnswer;

    Workload(String inEveryAnswer) {
        this.inEveryAnswer = inEveryAnswer;
    }

    String inEveryAnswer() {
        return inEveryAnswer;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Signs a server's three loads, and gives the list and the insert their random numbers of views. */
    static Map<Workload, Load> loads(Blog blog, String token, Load get, Load list, Load insert) {
        return Map.of(
                GET, get.withToken(token),
                LIST, list.withToken(token).numbered(FEWEST_VIEWS, blog.posts()),
                INSERT, insert.withToken(token).numbered(0, blog.posts()));
    }

    /** @param author as JSON */
    static String newPost(String owner, String author) {
        return """
                {"title":"%s","body":"%s","views":{n},"published":true,"owner":"%s","author":%s}""".formatted(NEW_TITLE, Blog.BODY, owner, author);
    }
}
