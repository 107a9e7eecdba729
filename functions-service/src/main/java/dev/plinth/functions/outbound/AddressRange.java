package dev.plinth.functions.outbound;

import io.netty.util.NetUtil;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A block of IPv4 or IPv6 addresses. */
record AddressRange(BigInteger prefix, int hostBits, int addressBytes) {
    private static final Pattern CIDR = Pattern.compile("\\[?([0-9a-fA-F:.]+)]?(?:/(\\d{1,3}))?");

    /** Reads {@code 10.0.0.0/8} or a single address, without looking up any name. */
    static Optional<AddressRange> parse(String text) {
        Matcher parts = CIDR.matcher(text);
        byte[] address = parts.matches() ? NetUtil.createByteArrayFromIpAddressString(parts.group(1)) : null;
        if (address == null) {
            return Optional.empty();
        }
        int hostBits = parts.group(2) == null ? 0 : address.length * Byte.SIZE - Integer.parseInt(parts.group(2));
        return hostBits < 0
                ? Optional.empty()
                : Optional.of(
                        new AddressRange(new BigInteger(1, address).shiftRight(hostBits), hostBits, address.length));
    }

    static List<AddressRange> of(String... blocks) {
        return Stream.of(blocks).map(block -> parse(block).orElseThrow()).toList();
    }

    static boolean anyContains(List<AddressRange> ranges, byte[] address) {
        return ranges.stream().anyMatch(range -> range.contains(address));
    }

    private boolean contains(byte[] address) {
        return address.length == addressBytes
                && new BigInteger(1, address).shiftRight(hostBits).equals(prefix);
    }
}
