package dev.plinth.bench.records;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.server.MariaDb;
import dev.plinth.bench.server.Memory;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import dev.plinth.core.json.Json;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Plinth, asked by the user under the owner rule, by an admin, and by the user through GraphQL. */
final class PlinthEntry {
    static final String USER = "Plinth";
    static final String ADMIN = "Plinth, as an admin (no rule)";
    static final String ON_MARIADB = "Plinth on MariaDB";
    static final String TENFOLD = "Plinth with ten times the posts";

    static final String BASELINE = "The baseline";
    private static final String POSTS = "/api/collections/posts/records";
    private static final String GRAPHQL_QUERY =
            "query ($filter: JSON) { posts(filter: $filter, sort: [\"-views\"], limit: " + Workload.PAGE
                    + ") { data { id title body views published owner createdAt updatedAt author { name } } } }";

    private PlinthEntry() {}

    static Entrant start(Workspace workspace, Blog blog) {
        PlinthServer plinth = PlinthServer.start(workspace, Blog.snapshot(), Map.of());
        PlinthServer.Account user = seed(workspace, plinth, blog);
        return embedded(
                USER,
                blog,
                plinth,
                List.of(
                        rest(USER, Contender.Kind.PLINTH_USER, plinth.url(), user, blog),
                        rest(ADMIN, Contender.Kind.PLINTH_ADMIN, plinth.url(), plinth.admin(), blog),
                        graphQl(plinth.url(), user, blog)));
    }

    static Entrant startTenfold(Workspace workspace, Blog usual) {
        Blog blog = new Blog(10 * usual.posts());
        PlinthServer plinth = PlinthServer.start(workspace, Blog.snapshot(), Map.of());
        PlinthServer.Account user = seed(workspace, plinth, blog);
        return embedded(
                TENFOLD, blog, plinth, List.of(rest(TENFOLD, Contender.Kind.PLINTH_USER, plinth.url(), user, blog)));
    }

    static Entrant startBaseline(Path checkout, Workspace workspace, Blog blog) {
        PlinthServer plinth = PlinthServer.start(checkout, workspace, Blog.snapshot(), Map.of());
        PlinthServer.Account user = seed(workspace, plinth, blog);
        return embedded(
                BASELINE, blog, plinth, List.of(rest(BASELINE, Contender.Kind.PLINTH_USER, plinth.url(), user, blog)));
    }

    static Entrant startOnMariaDb(Workspace workspace, Blog blog) {
        MariaDb database = MariaDb.start(workspace);
        PlinthServer plinth = PlinthServer.start(workspace, Blog.snapshot(), Map.of("DATABASE_URL", database.url()));
        PlinthServer.Account user = seed(workspace, plinth, blog);
        return new Entrant(
                ON_MARIADB,
                blog,
                plinth.process(),
                () -> Memory.megabytes(database.handle()),
                List.of(rest(ON_MARIADB, Contender.Kind.PLINTH_USER, plinth.url(), user, blog)));
    }

    private static Entrant embedded(String name, Blog blog, PlinthServer plinth, List<Contender> contenders) {
        return new Entrant(
                name,
                blog,
                plinth.process(),
                () -> Memory.megabytesOfChildren(plinth.process().handle()),
                contenders);
    }

    /** Gives the owner of the posts. */
    private static PlinthServer.Account seed(Workspace workspace, PlinthServer plinth, Blog blog) {
        PlinthServer.Account user = plinth.register("reader@example.com");
        blog.seed(workspace, plinth, user.id());
        return user;
    }

    private static Contender rest(String name, Contender.Kind kind, URI url, PlinthServer.Account account, Blog blog) {
        String list = POSTS + "?filter=" + ApiClient.encode("published = true && views <= ")
                + "{n}&sort=-views&perPage=" + Workload.PAGE + "&expand=author&skipTotal=true";
        return new Contender(
                name,
                kind,
                Workload.loads(
                        blog,
                        account.token(),
                        Load.get(url, POSTS + "/{n}").numbered(1, blog.posts()),
                        Load.get(url, list),
                        Load.post(url, POSTS, Workload.newPost(account.id(), "7"))),
                Contender.Shape.COLLECTION);
    }

    private static Contender graphQl(URI url, PlinthServer.Account user, Blog blog) {
        String body = Json.tree(Map.of(
                        "query", GRAPHQL_QUERY, "variables", Map.of("filter", "published = true && views <= {n}")))
                .toString();
        Load list =
                Load.post(url, "/graphql", body).withToken(user.token()).numbered(Workload.FEWEST_VIEWS, blog.posts());
        return new Contender(
                "Plinth, through GraphQL",
                Contender.Kind.PLINTH_USER,
                Map.of(Workload.LIST, list),
                new Contender.Shape("", "/data/posts/data", "/author/name"));
    }
}
