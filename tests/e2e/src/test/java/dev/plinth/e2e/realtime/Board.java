package dev.plinth.e2e.realtime;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.e2e.harness.User;
import dev.plinth.testkit.Scratch;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** A table of notes that every user may list, in a new database, and the sockets that a test opens on it. */
final class Board implements AutoCloseable {
    final TestServer server;
    final String database = Scratch.name("board");
    final Client admin;
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();

    Board(TestServer server) {
        this.server = server;
        this.admin = server.admin().inDatabase(database);
        server.admin().post("/api/databases", Map.of("name", database)).ok();
        define(
                "{\"name\": \"notes\", \"listRule\": \"\", \"columns\": [{\"name\": \"n\", \"type\": \"bigint\"}, {\"name\": \"text\", \"type\": \"text\"}]}");
    }

    void define(String table) {
        admin.post("/api/table_definition", table).ok();
    }

    Socket connect() {
        return connect(server.adminUser());
    }

    Socket connect(User user) {
        Socket socket = Socket.realtime(server, database, user.token());
        sockets.add(socket);
        return socket;
    }

    void add(long n) {
        admin.post("/api/notes", Map.of("n", n)).ok();
    }

    /** In one transaction. */
    void addMany(int count, String text) {
        admin.withContentType("text/csv")
                .post("/api/collections/notes/import", "n,text\n" + ("1," + text + "\n").repeat(count))
                .ok();
    }

    JsonNode group(String name) {
        return admin.get("/api/realtime/groups")
                .ok()
                .path("items")
                .valueStream()
                .filter(group -> group.path("database").asText().equals(database)
                        && group.path("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    static List<String> creates(int first, int last) {
        return IntStream.rangeClosed(first, last).mapToObj(id -> "create " + id).toList();
    }

    @Override
    public void close() {
        sockets.forEach(Socket::close);
    }
}
