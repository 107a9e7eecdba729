package dev.plinth.core.schema;

/** The names of the system tables and columns that more than one service relies on. */
public final class SystemTables {
    public static final String USERS = "user_definition";
    public static final String ROLES = "role_definition";

    public static final String EMAIL = "email";
    public static final String PASSWORD = "password";
    public static final String IS_ADMIN = "isAdmin";
    public static final String ROLE = "role";

    private SystemTables() {}

    public static boolean isAccounts(Table table) {
        return table.database().equals(Database.SYSTEM) && table.name().equals(USERS);
    }
}
