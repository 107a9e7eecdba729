package dev.plinth.gateway.http;

/** What a read replica does with a route. Unless the route declares otherwise, it answers reads and refuses writes. */
public enum OnReplica {
    /**
     * Answers it, and forwards it if it turns out to need a write, as an SQL view does. This also suits a write to
     * something that each replica has for itself, such as a search index.
     */
    ANSWER,
    /** Passes the request to the master, and its answer back. */
    FORWARD,
    /** Joins the client's WebSocket to one of the master. */
    TUNNEL,
    /** Refuses with {@code READ_ONLY_REPLICA}. */
    REFUSE,
    /** Refuses with {@code UNAVAILABLE}, and tells the client to connect to the master for realtime. */
    NO_REALTIME
}
