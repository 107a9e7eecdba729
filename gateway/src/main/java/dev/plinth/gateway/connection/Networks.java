package dev.plinth.gateway.connection;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.HexFormat;

/** Names the client behind an address. One subscriber gets a whole IPv6 /64, and could use a new address each time. */
public final class Networks {
    private static final int IPV6_NETWORK_BYTES = 8;

    private Networks() {}

    public static String of(InetAddress address) {
        return address instanceof Inet4Address
                ? address.getHostAddress()
                : HexFormat.of().formatHex(address.getAddress(), 0, IPV6_NETWORK_BYTES);
    }
}
