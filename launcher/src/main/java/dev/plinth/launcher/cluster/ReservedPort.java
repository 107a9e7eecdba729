package dev.plinth.launcher.cluster;

import dev.plinth.core.error.StartupException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;

/**
 * The bus port, held from when it becomes part of the node's id until the bus listens. In between Hazelcast joins, and
 * one of its connections might otherwise be given that very port.
 */
final class ReservedPort {
    private final Socket holder = new Socket();
    private final int number;

    /** @param wanted 0 for any that is free */
    ReservedPort(String host, int wanted) {
        try {
            holder.setReuseAddress(true);
            holder.bind(new InetSocketAddress(host, wanted));
        } catch (IOException taken) {
            release();
            throw new StartupException("Cannot take CLUSTER_BUS_PORT on " + host + ": " + taken.getMessage(), taken);
        }
        number = holder.getLocalPort();
    }

    int number() {
        return number;
    }

    void release() {
        try {
            holder.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
