package dev.plinth.gateway.http;

import static dev.plinth.core.settings.SettingRegistry.TRUSTED_PROXIES;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.contract.auth.Client;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.connection.Connection;
import dev.plinth.gateway.connection.Networks;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the address that a request came from. {@code X-Forwarded-For} counts only as far as listed proxies wrote it. */
public final class TrustedProxies {

    private static final int LONGEST_USER_AGENT = 255;
    private static final CharSequence FORWARDED_FOR = HttpHeaders.createOptimized("x-forwarded-for");
    private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):\\d+");

    private final List<Range> ranges;

    private record Range(byte[] start, int bits) {
        boolean contains(byte[] address) {
            return address.length == start.length
                    && new BigInteger(1, address).xor(new BigInteger(1, start)).bitLength()
                            <= start.length * Byte.SIZE - bits;
        }
    }

    public TrustedProxies(Settings settings) {
        this.ranges = settings.get(TRUSTED_PROXIES).stream()
                .map(text -> range(text)
                        .orElseThrow(() -> settings.invalid(
                                TRUSTED_PROXIES, "a list of IP addresses or ranges such as 10.0.0.0/8")))
                .toList();
    }

    /** As {@code client(request).network()}, but cheap enough for every request. */
    public String network(HttpServerRequest request) {
        return ranges.isEmpty() || !request.headers().contains(FORWARDED_FOR)
                ? Connection.of(request).network()
                : Networks.of(sender(request));
    }

    public Client client(HttpServerRequest request) {
        InetAddress address = sender(request);
        String agent = requireNonNullElse(request.getHeader(HttpHeaders.USER_AGENT), "");
        return new Client(
                address.getHostAddress(),
                Networks.of(address),
                agent.substring(0, Math.min(agent.length(), LONGEST_USER_AGENT)));
    }

    /** Each proxy appends its peer's address, so the list is read from its end up to the first address that is not a trusted proxy. */
    private InetAddress sender(HttpServerRequest request) {
        List<String> forwardedFor = request.headers().getAll(FORWARDED_FOR);
        InetAddress sender = Connection.of(request).peer();
        for (String hop : List.of(String.join(",", forwardedFor).split(",", -1)).reversed()) {
            Optional<InetAddress> earlier = trusts(sender) ? address(hop) : Optional.empty();
            if (earlier.isEmpty()) {
                break;
            }
            sender = earlier.get();
        }
        return sender;
    }

    private boolean trusts(InetAddress address) {
        return ranges.stream().anyMatch(range -> range.contains(address.getAddress()));
    }

    private static Optional<Range> range(String text) {
        String[] parts = text.split("/", 2);
        return address(parts[0]).map(InetAddress::getAddress).flatMap(start -> {
            int most = start.length * Byte.SIZE;
            String bits = parts.length == 1 ? Integer.toString(most) : parts[1];
            return bits.matches("\\d{1,3}") && Integer.parseInt(bits) <= most
                    ? Optional.of(new Range(start, Integer.parseInt(bits)))
                    : Optional.empty();
        });
    }

    /** Never looks a name up. Some proxies add the sender's port. */
    private static Optional<InetAddress> address(String text) {
        Matcher withPort = WITH_PORT.matcher(text.strip());
        try {
            return Optional.of(InetAddress.ofLiteral(withPort.matches() ? withPort.group(1) : text.strip()));
        } catch (IllegalArgumentException noAddress) {
            return Optional.empty();
        }
    }
}
