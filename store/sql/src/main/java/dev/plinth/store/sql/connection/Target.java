package dev.plinth.store.sql.connection;

import dev.plinth.store.sql.connection.Host.ServerRole;
import java.util.EnumSet;
import java.util.Set;

/**
 * The kind of server to connect to.
 *
 * @param tolerated taken only when no host is of a wanted kind
 */
public record Target(Set<ServerRole> wanted, Set<ServerRole> tolerated) {
    public static final Target ANY = new Target(EnumSet.allOf(ServerRole.class), Set.of());

    /** Reads go on while the primary refuses writes. A standby will not do, since it may lack a write that was answered. */
    public static final Target PRIMARY = new Target(Set.of(ServerRole.WRITABLE), Set.of(ServerRole.READ_ONLY));

    public static Target only(ServerRole... roles) {
        return new Target(Set.of(roles), Set.of());
    }
}
