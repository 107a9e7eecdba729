package dev.plinth.schema.change;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.schema.SchemaRequest.Confirmation;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.Digests;
import dev.plinth.schema.edit.CatalogDiff;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.store.schema.Ledger;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The challenge before a change that can lose data. The hash stands for the change and the version that it starts
 * from. The token signs the hash, the admin and a deadline with a key kept in the database, so any node can check it.
 */
public final class Confirmations {
    public static final String SECTION = "confirmations";

    private static final Duration LIFETIME = Duration.ofMinutes(5);
    private static final String KEY = "key";
    private static final Pattern TOKEN = Pattern.compile("(\\d{1,18})\\.\\p{XDigit}+");
    private static final SecureRandom RANDOM = new SecureRandom();

    private final Ledger ledger;
    private final Instant now;

    Confirmations(Ledger ledger, Instant now) {
        this.ledger = ledger;
        this.now = now;
    }

    /** At the start, since a challenge is a refusal and so commits nothing. */
    public static void createKey(Ledger ledger) {
        if (ledger.get(KEY).isEmpty()) {
            byte[] key = new byte[32];
            RANDOM.nextBytes(key);
            ledger.put(KEY, HexFormat.of().formatHex(key));
        }
    }

    /** Throws a new challenge unless the pair is good for this change and this admin. */
    void require(SchemaPlan plan, String adminId, @Nullable Confirmation given, Supplier<ObjectNode> impact) {
        String hash = hash(plan);
        if (given != null && given.hash().equals(hash) && isGood(given.token(), hash, adminId)) {
            return;
        }
        ObjectNode details = Json.object()
                .put("requiredConfirmHash", hash)
                .put("confirmToken", token(hash, adminId, now.plus(LIFETIME).toEpochMilli()))
                .put("confirmTtlMs", LIFETIME.toMillis())
                .setAll(impact.get());
        String reason = given == null
                ? "This change can lose data."
                : "The confirmation has expired, or is for another change, an older schema or another admin.";
        throw new PlinthException(
                ErrorCode.SCHEMA_CONFIRM_REQUIRED,
                reason
                        + " To go ahead, send the same request with details.requiredConfirmHash in x-schema-confirm-hash and details.confirmToken in x-schema-confirm-token.",
                details);
    }

    private static String hash(SchemaPlan plan) {
        CatalogDiff difference = CatalogDiff.between(plan.before(), plan.after());
        return Digests.sha256(Json.bytes(List.of(
                plan.before().version(),
                difference.changed(),
                difference.dropped(),
                plan.after().databases())));
    }

    private boolean isGood(String token, String hash, String adminId) {
        Matcher parts = TOKEN.matcher(token);
        if (!parts.matches()) {
            return false;
        }
        long deadline = Long.parseLong(parts.group(1));
        return now.toEpochMilli() <= deadline
                && MessageDigest.isEqual(
                        token.getBytes(UTF_8), token(hash, adminId, deadline).getBytes(UTF_8));
    }

    private String token(String hash, String adminId, long deadline) {
        byte[] key = HexFormat.of().parseHex(ledger.get(KEY).orElseThrow());
        return deadline + "." + HexFormat.of().formatHex(Digests.hmac(key, hash + " " + deadline + " " + adminId));
    }
}
