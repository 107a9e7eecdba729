package dev.plinth.core.contract.files;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** Which files a caller may have, as conditions on the files table. */
public final class FileAccess {
    private FileAccess() {}

    /** Public files, their own, those that the view rule opens, and those in a field that they may read. */
    public static Condition readable(Access access) {
        if (access.caller().privileged()) {
            return Condition.TRUE;
        }
        Table files = FileTables.files(access.catalog());
        List<Condition> ways = new ArrayList<>(List.of(
                Condition.equal(files.column(FileTables.IS_PUBLIC).orElseThrow(), true),
                own(access),
                access.rows(files, Action.VIEW)));
        for (FileColumn holder : FileColumn.all(access.catalog())) {
            Table table = holder.table();
            ways.add(Condition.exists(
                    new Join(files.key().getFirst(), table.tableName(), holder.column()),
                    Condition.and(
                            Condition.or(access.rows(table, Action.VIEW), isOwnAccount(access, table)),
                            access.fields(table).readable(holder.column()))));
        }
        return Condition.any(ways);
    }

    /** The files that the caller uploaded. */
    public static Condition own(Access access) {
        return isCaller(
                access,
                FileTables.files(access.catalog())
                        .columnBehind(FileTables.UPLOADED_BY)
                        .orElseThrow());
    }

    /** Everyone may view their own account, whatever its table's rules. */
    private static Condition isOwnAccount(Access access, Table table) {
        return SystemTables.isAccounts(table) ? isCaller(access, table.key().getFirst()) : Condition.FALSE;
    }

    private static Condition isCaller(Access access, Column column) {
        return access.caller() instanceof Caller.Account account
                ? Condition.equal(column, UUID.fromString(account.id()))
                : Condition.FALSE;
    }
}
