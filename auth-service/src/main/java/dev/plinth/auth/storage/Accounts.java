package dev.plinth.auth.storage;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.value.Identifiers;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds and creates accounts. */
public final class Accounts {
    private final AuthRecords records;

    /** @param password its hash */
    public record Secret(String id, @Nullable String password) {}

    public Accounts(AuthRecords records) {
        this.records = records;
    }

    /** The values of a new account, with its id, so that other rows of its transaction can refer to it. */
    public ObjectNode draft(Email email) {
        return Json.object()
                .put(AuthRecords.ID, Identifiers.uuid(records.now()).toString())
                .put(SystemTables.EMAIL, email.value());
    }

    /** Fails its transaction with a unique violation if another first admin was created within this time. */
    public Write claimFirstAdmin(Duration time) {
        return new ExpiringFlags(records).claim("first admin", time);
    }

    public static PlinthException registrationClosed() {
        return ErrorCode.FORBIDDEN.because("Registration is turned off. An admin can create an account for you.");
    }

    public Optional<StoredAccount> withEmail(Email email) {
        return find(AuthRecords.is(SystemTables.EMAIL, email.value()));
    }

    /** Reads one row and no role, so that finding an account takes no more queries than finding none. */
    public Optional<Secret> secretOf(Email email) {
        Selection selection = new Selection(List.of(AuthRecords.ID, SystemTables.PASSWORD), List.of());
        Query query = new Query(AuthRecords.is(SystemTables.EMAIL, email.value()), List.of(), selection, 0, 1);
        return records.list(SystemTables.USERS, query, Secret[].class).stream().findFirst();
    }

    public Optional<StoredAccount> withId(String id) {
        return find(AuthRecords.is(AuthRecords.ID, id));
    }

    public StoredAccount require(String id) {
        return withId(id).orElseThrow(() -> ErrorCode.INVALID_TOKEN.because("The account has been deleted."));
    }

    public boolean anyAdmin() {
        return records.exists(SystemTables.USERS, AuthRecords.is(SystemTables.IS_ADMIN, true));
    }

    /** @param alongside writes that commit with it or not at all */
    public StoredAccount create(ObjectNode draft, Write... alongside) {
        records.write(Stream.concat(Stream.of(AuthRecords.create(SystemTables.USERS, draft)), Stream.of(alongside))
                .toList());
        return require(draft.path(AuthRecords.ID).asText());
    }

    /**
     * Leaves the account alone, and answers false, if its email or password has changed since it was read.
     *
     * @param alongside writes that commit with it, and do no harm without it
     */
    public boolean updateIfUnchanged(StoredAccount account, ObjectNode values, Write... alongside) {
        return records.matched(AuthRecords.update(SystemTables.USERS, account.unchanged(), values), alongside);
    }

    private Optional<StoredAccount> find(Filter filter) {
        Query query = new Query(filter, List.of(), StoredAccount.SELECTION, 0, 1);
        return records.list(SystemTables.USERS, query, StoredAccount[].class).stream()
                .findFirst();
    }
}
