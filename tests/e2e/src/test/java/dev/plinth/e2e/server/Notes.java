package dev.plinth.e2e.server;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/** The one table of the tests that stop, kill and start servers. */
final class Notes {
    static final String RECORDS = "/api/collections/notes/records";
    static final String SNAPSHOT = """
            {"notes": {"name": "notes", "columns": [
              {"name": "id", "type": "int", "isPrimary": true, "isGenerated": true},
              {"name": "text", "type": "text"}]}}""";

    private Notes() {}

    static TestServer server() {
        return TestServer.create().withSchemaFile("snapshot.json", SNAPSHOT);
    }

    static Response write(Client client, String text) {
        return client.post(RECORDS, Map.of("text", text));
    }

    static List<String> readAll(Client client) {
        return client.get(RECORDS, "perPage", 10_000).ok().path("items").findValuesAsText("text");
    }

    /** The main process of a server's embedded PostgreSQL. */
    static ProcessHandle postgres(TestServer server) throws IOException {
        String id = Files.readAllLines(server.dataDirectory().resolve("postgres/postmaster.pid"))
                .getFirst();
        return ProcessHandle.of(Long.parseLong(id)).orElseThrow();
    }

    /** A process that has ended but was not reaped still counts as alive. */
    static boolean hasEnded(ProcessHandle process) {
        return process.info().command().isEmpty();
    }
}
