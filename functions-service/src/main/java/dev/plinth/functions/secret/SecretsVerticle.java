package dev.plinth.functions.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.scripts.ScriptSecretsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sets, deletes and lists the secrets of scripts. */
public final class SecretsVerticle extends VerticleBase {
    static final int MOST_SECRETS = 100;
    static final int MOST_BYTES = 16 * 1024;

    private static final String TABLE = ScriptSecretsContract.TABLE;
    private static final Pattern NAME = Pattern.compile("[A-Za-z][A-Za-z0-9_]{0,63}");
    private static final int MOST_UNDER_WAY = 128;

    private final Bus bus;
    private final FieldCipher cipher;
    private final SystemRecords<Slot> slots;

    private record Slot(int id, String name) {}

    public SecretsVerticle(Bus bus, Settings settings) {
        this.bus = bus;
        this.cipher = FieldCipher.from(settings);
        this.slots = new SystemRecords<>(bus, TABLE, Slot.class, new Selection(List.of("id", "name"), List.of()));
    }

    @Override
    public Future<?> start() {
        Procedures procedures = new Procedures(vertx, "requests for secrets", MOST_UNDER_WAY);
        return Future.all(
                bus.serve(ScriptSecretsContract.SET, secret -> procedures.run(() -> set(secret))),
                bus.serve(ScriptSecretsContract.DELETE, secret -> procedures.run(() -> delete(secret.name()))),
                bus.serve(ScriptSecretsContract.LIST, _ -> procedures.run(this::list)));
    }

    private ScriptSecretsContract.SecretNames list() {
        return new ScriptSecretsContract.SecretNames(slots.list(Filter.EVERYTHING).stream()
                .map(Slot::name)
                .sorted()
                .map(ScriptSecretsContract.SecretName::new)
                .toList());
    }

    private Nothing set(ScriptSecretsContract.Assignment secret) {
        Filter named = named(secret.name());
        if (secret.value().getBytes(UTF_8).length > MOST_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.because("A secret may have at most " + MOST_BYTES + " bytes.");
        }
        if (!cipher.hasKey()) {
            throw ErrorCode.UNSUPPORTED.because("Secrets are stored encrypted, and this server has no ENCRYPTION_KEY. "
                    + "Make one with `openssl rand -base64 32`, and start the server with it.");
        }
        ObjectNode values = Json.object()
                .put(ScriptSecretsContract.SEALED, StoredSecret.seal(cipher, secret.name(), secret.value()));
        // Each lost try means that another write has taken a slot, so this many are enough.
        for (int tries = 0; tries <= MOST_SECRETS; tries++) {
            List<Slot> taken = slots.list(Filter.EVERYTHING);
            boolean exists = taken.stream().anyMatch(slot -> slot.name().equals(secret.name()));
            if (exists ? slots.writeIf(named, values) : create(freeSlot(taken), secret.name(), values)) {
                return Nothing.NOTHING;
            }
        }
        throw ErrorCode.CONTENDED.because("Too many secrets are being changed at once. Try again shortly.");
    }

    /** Returns false if another write has just taken the slot or the name. */
    private boolean create(int slot, String name, ObjectNode values) {
        try {
            slots.write(
                    new Write.Create(TABLE, values.deepCopy().put("id", slot).put("name", name), Selection.NOTHING));
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.UNIQUE_VIOLATION) {
                return false;
            }
            throw refusal;
        }
        // The query engine announces only updates and deletes.
        bus.publish(RecordsContract.SYSTEM_TABLES_WRITTEN, new RecordsContract.SystemTablesWritten(Set.of(TABLE)));
        return true;
    }

    private Nothing delete(String name) {
        if (slots.write(new Write.DeleteWhere(TABLE, named(name))).getFirst().affected() == 0) {
            throw ErrorCode.NOT_FOUND.because("There is no secret " + name + ".");
        }
        return Nothing.NOTHING;
    }

    /** A random one, so that writes which arrive together seldom meet. */
    private static int freeSlot(List<Slot> taken) {
        Set<Integer> ids = taken.stream().map(Slot::id).collect(Collectors.toSet());
        int[] free = IntStream.rangeClosed(1, MOST_SECRETS)
                .filter(id -> !ids.contains(id))
                .toArray();
        if (free.length == 0) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "There may be at most " + MOST_SECRETS + " secrets. Delete one first.");
        }
        return free[ThreadLocalRandom.current().nextInt(free.length)];
    }

    private static Filter named(String name) {
        if (!NAME.matcher(name).matches()) {
            throw ErrorCode.INVALID_VALUE.because(
                    "A secret's name is a letter and then up to 63 letters, digits or underscores, such as STRIPE_KEY.");
        }
        return Filter.where("name", Operator.EQUAL, name);
    }
}
