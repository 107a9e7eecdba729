package dev.plinth.functions.outbound;

import static dev.plinth.core.settings.SettingRegistry.OUTBOUND_ALLOW;

import dev.plinth.core.settings.Settings;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Decides which addresses may be called: public ones, and whatever {@code OUTBOUND_ALLOW} lists. */
public final class OutboundGuard {

    private static final Pattern HOST_NAME = Pattern.compile("(?i)(?=.*[a-z])[a-z0-9_-]+(\\.[a-z0-9_-]+)*");

    /** IANA's special-purpose blocks, multicast and above, and the address at which Azure's hosts serve their guests. */
    private static final List<AddressRange> RESERVED = AddressRange.of(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "168.63.129.16",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.0.2.0/24",
            "192.88.99.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "198.51.100.0/24",
            "203.0.113.0/24",
            "224.0.0.0/3",
            "2001::/23",
            "2001:db8::/32",
            "2002::/16",
            "3fff::/20");

    private static final List<AddressRange> ROUTABLE = AddressRange.of("0.0.0.0/0", "2000::/3");

    /** NAT64 leads to the IPv4 address in the last four bytes. */
    private static final List<AddressRange> TRANSLATED = AddressRange.of("64:ff9b::/96");

    private final List<AddressRange> allowedRanges = new ArrayList<>();
    private final Set<String> allowedHosts = new HashSet<>();

    public OutboundGuard(Settings settings) {
        for (String entry : settings.get(OUTBOUND_ALLOW)) {
            Optional<AddressRange> range = AddressRange.parse(entry);
            if (range.isPresent()) {
                allowedRanges.add(range.get());
            } else if (HOST_NAME.matcher(entry).matches()) {
                allowedHosts.add(entry.toLowerCase(Locale.ROOT));
            } else {
                throw settings.invalid(
                        OUTBOUND_ALLOW, "host names, addresses or CIDR blocks, with commas and without ports");
            }
        }
    }

    /** @param address one that the host resolved to */
    public boolean permits(String host, InetAddress address) {
        return allowedHosts.contains(host.toLowerCase(Locale.ROOT))
                || AddressRange.anyContains(allowedRanges, address.getAddress())
                || isPublic(address.getAddress());
    }

    private static boolean isPublic(byte[] address) {
        if (AddressRange.anyContains(TRANSLATED, address)) {
            return isPublic(Arrays.copyOfRange(address, address.length - 4, address.length));
        }
        return AddressRange.anyContains(ROUTABLE, address) && !AddressRange.anyContains(RESERVED, address);
    }
}
