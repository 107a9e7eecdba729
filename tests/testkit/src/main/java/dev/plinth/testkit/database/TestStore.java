package dev.plinth.testkit.database;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.store.Capability;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * A kind of database server that tests run on. The system property {@code plinth.store} names the one for a run, and
 * each starts on first use.
 */
public interface TestStore {
    /** The tag of the tests that a plain {@code mvn verify} runs on each store. */
    String EVERY_STORE = "every-store";

    /** As {@code plinth.store} gives it. */
    String name();

    /** Creates an empty database, outside UTC where the server has a zone, and gives its {@code DATABASE_URL}. */
    String newDatabase();

    /** Why this machine has no such server and how to get one, or empty if it has. */
    default Optional<String> whyMissing() {
        return Optional.empty();
    }

    /** What the store must declare that it lacks. */
    default Set<Capability> lacks() {
        return Set.of();
    }

    static TestStore current() {
        return named(System.getProperty("plinth.store", "postgres"));
    }

    static TestStore named(String name) {
        return switch (name) {
            case "postgres" -> TestPostgres.STORE;
            case "pgbouncer" -> TestPgBouncer.TRANSACTION;
            case "pgbouncer-session" -> TestPgBouncer.SESSION;
            case "mariadb" -> TestMySql.MARIADB;
            case "mysql" -> TestMySql.MYSQL;
            case "mongodb-standalone" -> TestMongo.STANDALONE;
            case "mongodb-replica-set" -> TestMongo.REPLICA_SET;
            default -> throw new IllegalArgumentException("plinth.store names no store: " + name);
        };
    }

    /** Skips the test on a store that lacks the capability. */
    default void assumeHas(Capability capability) {
        assumeTrue(!lacks().contains(capability), () -> name() + " lacks " + capability);
    }

    /** Skips the test on any other store, for one that is written in a server's own language. */
    default void assumeIs(String... names) {
        assumeTrue(List.of(names).contains(name()), () -> "It is written for " + String.join(" and ", names));
    }
}
