package dev.plinth.launcher.harness;

import dev.plinth.launcher.harness.mongo.MongoStandIn;
import dev.plinth.store.Capability;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The stand-ins for MongoDB of the test JVM, in which each server gets a database of its own. */
public final class TestMongo implements TestStore {
    public static final TestMongo STANDALONE = new TestMongo(false);

    /** Runs the code that a replica set would, against a simulation of its transactions. */
    public static final TestMongo WITH_TRANSACTIONS = new TestMongo(true);

    private static final Set<Capability> NEVER = Set.of(Capability.SQL_VIEWS, Capability.SQL_CRON, Capability.ADOPTION);

    private final boolean replicated;
    private MongoStandIn server;

    private TestMongo(boolean replicated) {
        this.replicated = replicated;
    }

    @Override
    public String name() {
        return replicated ? "mongodb-transactions" : "mongodb";
    }

    @Override
    public String newDatabase() {
        return server().url(Scratch.name("test"));
    }

    @Override
    public Set<Capability> lacks() {
        return replicated
                ? NEVER
                : Stream.concat(NEVER.stream(), Stream.of(Capability.TRANSACTIONS))
                        .collect(Collectors.toSet());
    }

    public synchronized MongoStandIn server() {
        if (server == null) {
            server = Scratch.closeAtExit(new MongoStandIn(replicated).start());
        }
        return server;
    }

    @Override
    public String toString() {
        return name();
    }
}
