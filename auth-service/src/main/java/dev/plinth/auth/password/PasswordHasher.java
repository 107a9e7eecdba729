package dev.plinth.auth.password;

import static dev.plinth.core.settings.SettingRegistry.PASSWORD_HASH_ITERATIONS;
import static dev.plinth.core.settings.SettingRegistry.PASSWORD_HASH_MEMORY;
import static dev.plinth.core.settings.SettingRegistry.PASSWORD_HASH_THREADS;
import static dev.plinth.core.settings.SettingRegistry.PASSWORD_MIN_LENGTH;

import dev.plinth.core.capacity.FairQueue;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.telemetry.Trace;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Checks and hashes passwords on a few threads of their own, so that a burst of sign-ins leaves cores for other
 * requests. Clients take turns. Its callers are procedures, whose bounded number bounds the queue.
 */
public final class PasswordHasher {
    private static final int LONGEST = 1_024;

    private final Policy policy;
    private final Argon2 argon2;
    private final WorkerExecutor workers;
    private final FairQueue queue;

    public record Policy(int shortest, int memoryKibibytes, int iterations, int threads) {
        public static Policy from(Settings settings) {
            long memory = settings.get(PASSWORD_HASH_MEMORY);

            return new Policy(
                    settings.get(PASSWORD_MIN_LENGTH),
                    (int) (memory >> 10),
                    settings.get(PASSWORD_HASH_ITERATIONS),
                    settings.get(PASSWORD_HASH_THREADS));
        }

        public void check(String password) {
            int length = password.codePointCount(0, password.length());
            if (length < shortest || length > LONGEST) {
                throw ErrorCode.INVALID_VALUE
                        .because("The password must be from " + shortest + " to " + LONGEST + " characters long.")
                        .with("field", SystemTables.PASSWORD);
            }
        }
    }

    public PasswordHasher(Vertx vertx, Policy policy) {
        this.policy = policy;
        this.argon2 = Argon2.of(policy.memoryKibibytes(), policy.iterations(), policy.threads());
        this.queue = new FairQueue(policy.threads(), 0);
        this.workers = vertx.createSharedWorkerExecutor("plinth-passwords", policy.threads());
    }

    /** Refuses a password that the policy does not allow. */
    public String hash(String password) {
        policy.check(password);
        return inTurn("new passwords of " + Trace.currentClient(), () -> argon2.hash(password));
    }

    /** Takes as long whether or not there is a hash. */
    public boolean matches(String password, @Nullable String hash) {
        return password.length() <= 2 * LONGEST && inTurn(Trace.currentClient(), () -> argon2.matches(password, hash));
    }

    /** New passwords queue apart, so that a flood of registrations does not hold up the logins from its address. */
    private <T> T inTurn(String share, Callable<T> work) {
        try (FairQueue.Place _ = queue.enter(share).join()) {
            return workers.executeBlocking(work, false).await();
        }
    }
}
