package dev.plinth.gateway.connection;

/** How far one protocol has come with what its connection has read. */
interface Inbound {
    /** What the connection is waiting for. */
    enum Phase {
        /** It is new, and has sent nothing. */
        FIRST_REQUEST,
        HEAD,
        /** The rest of a request's body, or of a WebSocket message. */
        BODY,
        /** The rest of a body that is being dropped, since its request is answered. */
        UNWANTED_BODY,
        /** No input is expected from the client, and the connection is in use. */
        SERVER,
        NEXT_REQUEST
    }

    /** @param undecoded how many bytes the decoder holds */
    Phase phase(long undecoded);

    /** How many of the connection's bytes have left the decoder. */
    long decodedBytes();

    /** How many whole requests or messages have come. */
    long completed();

    /** About the heap that is taken by what is decoded and not yet done with. */
    long weight();

    /** Whether that is no more than one ordinary request, which is being served. */
    default boolean isOnlyServing() {
        return false;
    }

    /** Whether an HTTP response that is written now would be taken as the answer to what is arriving. */
    default boolean mayAnswer() {
        return false;
    }
}
