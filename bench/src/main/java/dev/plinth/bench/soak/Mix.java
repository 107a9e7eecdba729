package dev.plinth.bench.soak;

import static java.util.stream.Collectors.joining;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A day's traffic in twenty requests. The indexed table is only updated, so nothing in memory has a reason to grow. */
final class Mix {
    static final String WATCHED_TABLE = "notes";

    private static final int POSTS = 100_000;
    private static final int NOTES = 20_000;
    private static final int DIMENSIONS = 16;
    private static final String NOTES_TABLE = """
            {"name": "notes", "search": {"fields": ["text"]}, "listRule": "", "viewRule": "", "updateRule": "",
             "columns": [{"name": "id", "type": "int", "isPrimary": true}, {"name": "text", "type": "text"},
               {"name": "point", "type": "vector", "options": {"dimensions": 16, "metric": "l2"}}]}""";

    private Mix() {}

    /** Fills the server, and gives the requests. */
    static List<Load> prepare(Workspace workspace, PlinthServer plinth, PlinthServer.Account user) {
        new Blog(POSTS).seed(workspace, plinth, user.id());
        ApiClient admin = plinth.admin().client();
        admin.send("POST", "/api/table_definition", Json.read(NOTES_TABLE));
        admin.send(
                "POST",
                "/api/route_definition",
                Map.of("method", "GET", "path", "/twice/:n", "rule", "", "code", "return 2 * ctx.params.n"));
        Random random = new Random(1105);
        String notes = IntStream.rangeClosed(1, NOTES)
                .mapToObj(id -> "%d,note %d,\"[%s]\"\n".formatted(id, id, numbers(random, DIMENSIONS)))
                .collect(joining("", "id,text,point\n", ""));
        plinth.importCsv(WATCHED_TABLE, workspace.write("notes.csv", notes));
        return requests(plinth.url(), user.id(), "[{n}," + numbers(random, DIMENSIONS - 1) + "]")
                .map(load -> load.withToken(user.token()).numbered(1, NOTES))
                .toList();
    }

    private static Stream<Load> requests(URI url, String owner, String point) {
        String posts = "/api/collections/posts/records";
        String list = "?sort=-views&expand=author&skipTotal=true&filter=" + ApiClient.encode("views <= ") + "{n}";
        String post = """
                {"title":"New","body":"%s","views":{n},"published":true,"owner":"%s","author":7}""".formatted(Blog.BODY, owner);
        return Stream.of(
                        times(9, Load.get(url, posts + "/{n}")),
                        times(3, Load.get(url, posts + list)),
                        times(
                                1,
                                Load.post(
                                        url,
                                        "/graphql",
                                        "{\"query\": \"{ posts_by_id(id: {n}) { title author { name } } }\"}")),
                        times(3, Load.post(url, posts, post)),
                        times(
                                1,
                                Load.patch(
                                        url,
                                        "/api/notes/{n}",
                                        "{\"text\": \"changed {n}\", \"point\": " + point + "}")),
                        times(1, Load.post(url, "/api/collections/notes/search", "{\"vector\": " + point + "}")),
                        times(1, Load.post(url, "/api/collections/notes/search", "{\"query\": \"{n}\"}")),
                        times(1, Load.get(url, "/api/twice/{n}")))
                .flatMap(List::stream);
    }

    private static List<Load> times(int count, Load load) {
        return Collections.nCopies(count, load);
    }

    private static String numbers(Random random, int count) {
        return random.ints(count, 0, NOTES).mapToObj(Integer::toString).collect(joining(","));
    }
}
