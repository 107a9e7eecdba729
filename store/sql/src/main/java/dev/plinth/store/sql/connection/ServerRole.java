package dev.plinth.store.sql.connection;

/** Whether the server at the other end of a connection takes writes. */
public enum ServerRole {
    WRITABLE,
    /** It has been told to refuse writes. MySQL's replicas are of this kind, since they look no different. */
    READ_ONLY,
    /** It replays another server's log, so what it shows may be old. */
    STANDBY
}
