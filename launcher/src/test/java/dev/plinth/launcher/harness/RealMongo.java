package dev.plinth.launcher.harness;

import com.mongodb.reactivestreams.client.MongoClient;
import com.mongodb.reactivestreams.client.MongoClients;
import dev.plinth.store.Capability;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.bson.Document;
import org.testcontainers.mongodb.MongoDBContainer;
import reactor.core.publisher.Mono;

/** MongoDB itself: the program that the property {@code plinth.mongod} names, or else a container. */
final class RealMongo implements TestStore {
    static final TestStore STANDALONE = new RealMongo(false);

    /** Of one member. */
    static final TestStore REPLICA_SET = new RealMongo(true);

    private final boolean replicated;
    private String address;

    private RealMongo(boolean replicated) {
        this.replicated = replicated;
    }

    @Override
    public String name() {
        return replicated ? "mongodb-replica-set" : "mongodb-standalone";
    }

    /** A member in a container calls itself by a name that only the container knows, so the driver must not follow that. */
    @Override
    public synchronized String newDatabase() {
        if (address == null) {
            String program = System.getProperty("plinth.mongod");
            address = program == null ? startContainer() : startProgram(program);
        }
        return url(address, Scratch.name("test"));
    }

    @Override
    public Set<Capability> lacks() {
        return (replicated ? TestMongo.WITH_TRANSACTIONS : TestMongo.STANDALONE).lacks();
    }

    private String startContainer() {
        MongoDBContainer container = Scratch.closeAtExit(new MongoDBContainer("mongo:8.0"));
        if (replicated) {
            container.withReplicaSet();
        }
        container.start();
        return container.getHost() + ":" + container.getFirstMappedPort();
    }

    private String startProgram(String program) {
        int port = Scratch.freePort();
        List<String> command = new ArrayList<>(List.of(
                program,
                "--bind_ip=127.0.0.1",
                "--port=" + port,
                "--nounixsocket",
                "--wiredTigerCacheSizeGB=4",
                "--dbpath=" + Scratch.folder()));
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

    private static String url(String address, String database) {
        return "mongodb://" + address + "/" + database + "?directConnection=true";
    }
}
