package dev.plinth.core.contract.auth;

/**
 * Where a request came from.
 *
 * @param address an IP address, taken from a forwarding header only when a trusted proxy sent it
 * @param network what limits count as one sender: an IPv4 address, or the /64 of an IPv6 address
 */
public record Client(String address, String network, String userAgent) {
    /** For what Plinth does of its own accord. */
    public static final Client SERVER = new Client("", "", "");
}
