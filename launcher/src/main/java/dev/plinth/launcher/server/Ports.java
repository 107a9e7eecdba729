package dev.plinth.launcher.server;

import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Setting;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Tries an address before anything starts, so that a taken port costs no time and gets a plain reason. */
final class Ports {
    private Ports() {}

    static void requireFree(Setting<?> hostSetting, String host, Setting<?> portSetting, int port) {
        try {
            bind(host, 0);
        } catch (IOException foreign) {
            throw new StartupException(
                    hostSetting.name() + " must be an address of this machine, but is \"" + host + "\".", foreign);
        }
        try {
            bind(host, port);
        } catch (IOException taken) {
            throw new StartupException(
                    "Cannot listen on port " + port + " of " + host + ": " + taken.getMessage() + ". Choose another "
                            + portSetting.name() + ".",
                    taken);
        }
    }

    private static void bind(String host, int port) throws IOException {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(new InetSocketAddress(InetAddress.getByName(host), port));
        }
    }
}
