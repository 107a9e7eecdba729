package dev.plinth.bench.records;

import dev.plinth.bench.blog.Blog;
import dev.plinth.bench.measure.Load;
import dev.plinth.bench.server.PocketBaseServer;
import dev.plinth.bench.server.ServerProcess;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.ApiClient;
import java.net.URI;
import java.util.List;
import java.util.Map;

/** PocketBase in the record benchmark. */
final class PocketBaseEntry {
    private static final String POSTS = "/api/collections/posts/records";
    private static final long ID_BASE = 100_000_000_000_000L;

    private PocketBaseEntry() {}

    static Entrant start(Workspace workspace, Blog blog) {
        String migration = Workspace.resource(PocketBaseEntry.class, "pocketbase-migration.js");
        PocketBaseServer server = PocketBaseServer.start(workspace, blog.fillIn(migration, PocketBaseServer.USER_ID));
        ServerProcess process = server.process();
        URI url = process.url();
        String list = POSTS + "?filter=" + ApiClient.encode("published = true && views <= ")
                + "{n}&sort=-views&perPage=" + Workload.PAGE + "&expand=author&skipTotal=1";
        Map<Workload, Load> loads = Workload.loads(
                blog,
                server.userToken(),
                Load.get(url, POSTS + "/{n}").numbered(ID_BASE + 1, ID_BASE + blog.posts()),
                Load.get(url, list),
                Load.post(url, POSTS, Workload.newPost(PocketBaseServer.USER_ID, "\"" + (ID_BASE + 7) + "\"")));
        return new Entrant(
                PocketBaseServer.NAME,
                blog,
                process,
                () -> 0,
                List.of(new Contender(PocketBaseServer.NAME, Contender.Kind.PEER, loads, Contender.Shape.COLLECTION)));
    }
}
