package dev.plinth.launcher.harness;

import dev.plinth.store.Capability;
import java.util.Set;
import org.testcontainers.mongodb.MongoDBContainer;

/** A real MongoDB replica set of one member, in Docker. */
final class ContainerMongo implements TestStore {
    static final TestStore STORE = new ContainerMongo();

    private MongoDBContainer container;

    private ContainerMongo() {}

    @Override
    public String name() {
        return "mongodb-replica-set";
    }

    /** The member calls itself by a name that only the container knows, so the driver must not follow that. */
    @Override
    public synchronized String newDatabase() {
        if (container == null) {
            MongoDBContainer started = new MongoDBContainer("mongo:8.0").withReplicaSet();
            started.start();
            container = Scratch.closeAtExit(started);
        }
        return "mongodb://" + container.getHost() + ":" + container.getFirstMappedPort() + "/" + Scratch.name("test")
                + "?directConnection=true";
    }

    @Override
    public Set<Capability> lacks() {
        return TestMongo.NEVER;
    }
}
