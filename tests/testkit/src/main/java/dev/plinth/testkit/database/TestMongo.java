package dev.plinth.testkit.database;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import dev.plinth.store.Capability;
import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.bson.Document;
import org.jspecify.annotations.Nullable;
import org.testcontainers.mongodb.MongoDBContainer;
import reactor.core.publisher.Mono;

/** The one standalone MongoDB, or the one replica set, of the test JVM. Each server gets a database of its own. */
final class TestMongo implements TestStore {
    static final TestStore STANDALONE = new TestMongo(false);

    /** Of one member. */
    static final TestStore REPLICA_SET = new TestMongo(true);

    private static final ServerSource SOURCE = new ServerSource("mongod", "mongodb=8.0");

    private final boolean replicated;
    private @Nullable String address;

    private TestMongo(boolean replicated) {
        this.replicated = replicated;
    }

    @Override
    public String name() {
        return replicated ? "mongodb-replica-set" : "mongodb-standalone";
    }

    @Override
    public Optional<String> whyMissing() {
        return SOURCE.whyMissing();
    }

    @Override
    public synchronized String newDatabase() {
        if (address == null) {
            address = SOURCE.start(this::startProgram, this::container);
        }
        return url(address, Scratch.name("test"));
    }

    @Override
    public Set<Capability> lacks() {
        return replicated
                ? Set.of(Capability.SQL_VIEWS, Capability.SQL_CRON, Capability.ADOPTION)
                : Set.of(Capability.SQL_VIEWS, Capability.SQL_CRON, Capability.ADOPTION, Capability.TRANSACTIONS);
    }

    private MongoDBContainer container() {
        MongoDBContainer container = new MongoDBContainer("mongo:8.0");
        return replicated ? container.withReplicaSet() : container;
    }

    private String startProgram(String program) {
        int port = Scratch.freePort();
        List<String> command = new ArrayList<>(List.of(
                program,
                "--bind_ip=127.0.0.1",
                "--port=" + port,
                "--nounixsocket",
                "--wiredTigerCacheSizeGB=1",
                "--setParameter=diagnosticDataCollectionEnabled=false",
                "--dbpath=" + Scratch.folderInMemory()));
        if (replicated) {
            command.add("--replSet=test");
        }
        DatabaseProcess.start(command, "Waiting for connections");
        String started = "127.0.0.1:" + port;
        if (replicated) {
            elect(started);
        }
        return started;
    }

    private static void elect(String address) {
        try (MongoClient client = MongoClients.create(url(address, "admin"))) {
            run(client, new Document("replSetInitiate", new Document()));
            Eventually.holds(
                    "MongoDB has a primary",
                    () -> run(client, new Document("hello", 1)).getBoolean("isWritablePrimary"));
        }
    }

    private static Document run(MongoClient client, Document command) {
        return Mono.from(client.getDatabase("admin").runCommand(command)).block();
    }

    /** The driver must not follow the name that a member gives itself, which would lead past a proxy or into a container. */
    private static String url(String address, String database) {
        return "mongodb://" + address + "/" + database + "?directConnection=true";
    }
}
