package dev.plinth.query.write;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.contract.auth.IdentityContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import java.util.List;
import java.util.Locale;

/** What is special about writing the accounts table, whichever door the write comes through. */
final class AccountWrites {
    private static final String HASH_PREFIX = "$argon2";

    private final Bus bus;

    AccountWrites(Bus bus) {
        this.bus = bus;
    }

    static boolean isPassword(Table table, String field) {
        return field.equals(SystemTables.PASSWORD) && SystemTables.isAccounts(table);
    }

    static JsonNode normalised(Table table, Column column, JsonNode value) {
        boolean isEmail =
                column.name().equals(SystemTables.EMAIL) && value.isTextual() && SystemTables.isAccounts(table);
        return isEmail ? TextNode.valueOf(value.textValue().strip().toLowerCase(Locale.ROOT)) : value;
    }

    /** Replaces a password with its hash. Only a service may give one that is already hashed. Blocks. */
    void hashPassword(Caller caller, RecordInput input) {
        if (!SystemTables.isAccounts(input.table())) {
            return;
        }
        Column column = input.table().column(SystemTables.PASSWORD).orElseThrow();
        if (input.value(column) instanceof String password
                && !(caller.isService() && password.startsWith(HASH_PREFIX))) {
            input.set(
                    column,
                    bus.call(IdentityContract.HASH_PASSWORD, new IdentityContract.Password(password))
                            .await()
                            .value());
        }
    }

    /** Call after changing or deleting these rows. The lock keeps two admins from each removing the other. */
    static void keepAnAdmin(Transaction transaction, List<Row> before) {
        before.stream().filter(AccountWrites::isAdmin).findFirst().ifPresent(admin -> {
            if (transaction
                    .lock(admin.table(), admins(admin.table()), Transaction.Intent.UPDATE, 1, _ -> false)
                    .isEmpty()) {
                throw ErrorCode.CONFLICT.because("This is the last admin. Make another account an admin first.");
            }
        });
    }

    static boolean isAdmin(Row row) {
        return SystemTables.isAccounts(row.table()) && RowMatcher.matches(admins(row.table()), row);
    }

    private static Condition admins(Table accounts) {
        return Condition.equal(accounts.column(SystemTables.IS_ADMIN).orElseThrow(), true);
    }
}
