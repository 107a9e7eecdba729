package dev.plinth.storage.asset;

import static dev.plinth.core.settings.SettingRegistry.SIGNED_URL_MAX_AGE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Digests;
import dev.plinth.core.value.Identifiers;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signs a file's id and an expiry, with a key that is made on first use and that all nodes read from the database. */
public final class UrlSigner {
    private static final String TABLE = "_file_secrets";
    private static final String KEY_ID = "url-1";

    private final SystemRecords<Secret> secrets;
    private final Clock clock;
    private final Duration longest;
    private volatile @Nullable String key;

    private record Secret(String secret) {}

    public UrlSigner(Bus bus, Settings settings) {
        this.secrets = new SystemRecords<>(bus, TABLE, Secret.class, new Selection(List.of("secret"), List.of()));
        this.clock = bus.clock();
        this.longest = settings.get(SIGNED_URL_MAX_AGE);
    }

    /** Blocks. */
    FilesContract.Signature sign(UUID file, long seconds) {
        if (seconds > longest.toSeconds()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "\"expiresIn\" may be at most " + longest.toSeconds() + " seconds (SIGNED_URL_MAX_AGE).");
        }
        long expires = clock.instant().getEpochSecond() + seconds + 1;
        return new FilesContract.Signature(expires, mac(file.toString(), expires));
    }

    /** Blocks. */
    void verify(String file, FilesContract.Signature signature) {
        if (!MessageDigest.isEqual(
                mac(file, signature.expires()).getBytes(UTF_8),
                signature.value().getBytes(UTF_8))) {
            throw ErrorCode.FORBIDDEN.because("The URL's signature is not valid.");
        }
        if (clock.instant().getEpochSecond() >= signature.expires()) {
            throw ErrorCode.FORBIDDEN.because("The signed URL has expired. Ask for a new one.");
        }
    }

    private String mac(String file, long expires) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(Digests.hmac(key().getBytes(UTF_8), expires + ":" + file));
    }

    private String key() {
        String known = key;
        if (known == null) {
            known = stored().orElseGet(this::create).secret();
            key = known;
        }
        return known;
    }

    private Optional<Secret> stored() {
        return secrets.first(Filter.where("id", Operator.EQUAL, KEY_ID));
    }

    /** Another node may get there first. */
    private Secret create() {
        String secret = Stream.generate(Identifiers::text).limit(4).collect(joining());
        try {
            secrets.write(
                    new Write.Create(TABLE, Json.object().put("id", KEY_ID).put("secret", secret), Selection.NOTHING));
            return new Secret(secret);
        } catch (PlinthException refusal) {
            return stored().orElseThrow(() -> refusal);
        }
    }
}
