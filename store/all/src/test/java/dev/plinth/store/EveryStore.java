package dev.plinth.store;

import org.junit.platform.suite.api.BeforeSuite;
import org.junit.platform.suite.api.SelectPackages;
import org.junit.platform.suite.api.Suite;

/**
 * The package {@code suite}, once for each store. Maven runs these side by side, each in a JVM of its own, because
 * their tests mostly wait for deadlines and for locks to expire. A new store adds a class here.
 */
final class EveryStore {
    private static final String PROPERTY = "plinth.store";

    private EveryStore() {}

    @Suite
    @SelectPackages("dev.plinth.store.suite")
    abstract static class StoreSuite {}

    static class OnPostgres extends StoreSuite {
        @BeforeSuite
        static void choose() {
            System.setProperty(PROPERTY, "postgres");
        }
    }

    static class OnMariaDb extends StoreSuite {
        @BeforeSuite
        static void choose() {
            System.setProperty(PROPERTY, "mariadb");
        }
    }

    static class OnMySql extends StoreSuite {
        @BeforeSuite
        static void choose() {
            System.setProperty(PROPERTY, "mysql");
        }
    }

    static class OnStandaloneMongo extends StoreSuite {
        @BeforeSuite
        static void choose() {
            System.setProperty(PROPERTY, "mongodb-standalone");
        }
    }

    static class OnMongoReplicaSet extends StoreSuite {
        @BeforeSuite
        static void choose() {
            System.setProperty(PROPERTY, "mongodb-replica-set");
        }
    }
}
