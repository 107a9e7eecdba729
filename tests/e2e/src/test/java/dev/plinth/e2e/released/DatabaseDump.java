package dev.plinth.e2e.released;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.mongodb.ConnectionString;
import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import com.mongodb.reactivestreams.client.MongoCollection;
import com.mongodb.reactivestreams.client.MongoDatabase;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.database.TestMySql;
import dev.plinth.testkit.database.TestStore;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.bson.BsonArray;
import org.bson.BsonDocument;
import org.bson.BsonString;
import org.bson.Document;
import org.bson.json.JsonMode;
import org.bson.json.JsonWriterSettings;
import org.junit.jupiter.api.condition.OS;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/**
 * Copies a stopped server's database to a folder and back, with none of Plinth's code, so that what comes back is what
 * the release stored. The servers that the tests use come without {@code pg_dump}, {@code mysqldump} or {@code mongodump}.
 */
sealed interface DatabaseDump {
    static DatabaseDump of(TestStore store) {
        return switch (store.name()) {
            case "postgres" -> new DataFolder();
            case "mysql", "mariadb" -> new SqlStatements(store);
            case "mongodb-standalone", "mongodb-replica-set" -> new MongoCommands(store);
            default -> abort("No data is kept for " + store.name());
        };
    }

    /** Gives a server that has not started an empty database of this kind. */
    TestServer prepare(TestServer server);

    void save(TestServer stopped, Path folder) throws IOException;

    void restore(TestServer prepared, Path folder) throws IOException;

    /** The whole data folder, with the embedded PostgreSQL's files. */
    record DataFolder() implements DatabaseDump {
        private static final String FILE = "data.tar.xz";

        @Override
        public TestServer prepare(TestServer server) {
            assumeTrue(
                    OS.LINUX.isCurrentOs() && System.getProperty("os.arch").equals("amd64"),
                    "PostgreSQL's files are those of Linux on x86-64");
            return server.withEmbeddedDatabase();
        }

        @Override
        public void save(TestServer stopped, Path folder) {
            Release.packDataFolder(stopped.dataDirectory(), folder.resolve(FILE));
        }

        @Override
        public void restore(TestServer prepared, Path folder) throws IOException {
            Release.unpack(folder.resolve(FILE), prepared.dataDirectory());
        }
    }

    /** One statement to a line. */
    record SqlStatements(TestStore store) implements DatabaseDump {
        private static final String FILE = "database.sql.gz";
        private static final String COLUMNS = """
                SELECT CAST(column_name AS char) AS name, CAST(data_type AS char) AS type FROM information_schema.columns
                WHERE table_schema = DATABASE() AND table_name = ? AND coalesce(generation_expression, '') = ''
                ORDER BY ordinal_position""";

        @Override
        public TestServer prepare(TestServer server) {
            return server.with("DATABASE_URL", store.newDatabase());
        }

        @Override
        public void save(TestServer stopped, Path folder) throws IOException {
            String url = stopped.databaseUrl();
            List<String> statements = new ArrayList<>(List.of("SET foreign_key_checks = 0"));
            for (JsonNode row : TestMySql.query(url, "SHOW TABLES")) {
                String table = row.elements().next().asText();
                statements.add(TestMySql.query(url, "SHOW CREATE TABLE " + quoted(table))
                        .getFirst()
                        .path("Create Table")
                        .asText()
                        .replace("\n", ""));
                statements.addAll(inserts(url, table));
            }
            writeLines(folder.resolve(FILE), statements);
        }

        @Override
        public void restore(TestServer prepared, Path folder) throws IOException {
            SqlConnection connection = TestMySql.connect(prepared.databaseUrl());
            try {
                readLines(folder.resolve(FILE))
                        .forEach(sql -> connection.query(sql).execute().await());
            } finally {
                connection.close().await();
            }
        }

        private static List<String> inserts(String url, String table) {
            List<JsonNode> columns = TestMySql.query(url, COLUMNS, table);
            String names = columns.stream()
                    .map(column -> quoted(column.path("name").asText()))
                    .collect(joining(", "));
            String literals = columns.stream().map(SqlStatements::literal).collect(joining(", "));
            return TestMySql.query(url, "SELECT " + literals + " FROM " + quoted(table)).stream()
                    .map(row -> row.valueStream().map(JsonNode::asText).collect(joining(", ")))
                    .map(values -> "INSERT INTO %s (%s) VALUES (%s)".formatted(quoted(table), names, values))
                    .map(sql -> sql.replace("\n", "\\n").replace("\r", "\\r"))
                    .toList();
        }

        /** An expression that gives the column's value as SQL. */
        private static String literal(JsonNode column) {
            String expression = column.path("type").asText().matches(".*(blob|binary)")
                    ? "coalesce(concat('x''', hex(%1$s), ''''), 'NULL')"
                    : "quote(%1$s)";
            return ("CAST(" + expression + " AS char) AS %1$s")
                    .formatted(quoted(column.path("name").asText()));
        }

        private static String quoted(String name) {
            return '"' + name + '"';
        }
    }

    /** One command to a line, in extended JSON, which keeps the type of every value. */
    record MongoCommands(TestStore store) implements DatabaseDump {
        private static final String FILE = "database.jsonl.gz";
        private static final JsonWriterSettings EXTENDED =
                JsonWriterSettings.builder().outputMode(JsonMode.EXTENDED).build();

        @Override
        public TestServer prepare(TestServer server) {
            return server.with("DATABASE_URL", store.newDatabase());
        }

        @Override
        public void save(TestServer stopped, Path folder) throws IOException {
            ConnectionString url = new ConnectionString(stopped.databaseUrl());
            try (MongoClient client = MongoClients.create(url)) {
                MongoDatabase database = client.getDatabase(url.getDatabase());
                writeLines(
                        folder.resolve(FILE),
                        all(database.listCollections(BsonDocument.class)).stream()
                                .flatMap(collection -> commands(database, collection).stream())
                                .map(command -> command.toJson(EXTENDED))
                                .toList());
            }
        }

        @Override
        public void restore(TestServer prepared, Path folder) throws IOException {
            ConnectionString url = new ConnectionString(prepared.databaseUrl());
            try (MongoClient client = MongoClients.create(url)) {
                MongoDatabase database = client.getDatabase(url.getDatabase());
                for (String command : readLines(folder.resolve(FILE))) {
                    Document answer = all(database.runCommand(BsonDocument.parse(command)))
                            .getFirst();
                    if (answer.containsKey("writeErrors")) {
                        throw new IOException(answer.toJson());
                    }
                }
            }
        }

        private static List<BsonDocument> commands(MongoDatabase database, BsonDocument description) {
            BsonString name = description.getString("name");
            MongoCollection<BsonDocument> collection = database.getCollection(name.getValue(), BsonDocument.class);
            BsonDocument create = new BsonDocument("create", name);
            create.putAll(description.getDocument("options"));
            BsonDocument index = new BsonDocument("createIndexes", name)
                    .append("indexes", new BsonArray(all(collection.listIndexes(BsonDocument.class))));
            BsonArray documents = new BsonArray(all(collection.find()));
            return documents.isEmpty()
                    ? List.of(create, index)
                    : List.of(create, index, new BsonDocument("insert", name).append("documents", documents));
        }

        private static <T> List<T> all(Publisher<T> results) {
            return Flux.from(results).collectList().block();
        }
    }

    private static void writeLines(Path file, List<String> lines) throws IOException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
            out.write((String.join("\n", lines) + "\n").getBytes(UTF_8));
        }
    }

    private static List<String> readLines(Path file) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }
}
