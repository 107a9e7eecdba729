package dev.plinth.e2e.postgres;

import dev.plinth.launcher.postgres.Account;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** Runs a program as the account of the embedded PostgreSQL, which is never root, and can reach its socket. */
public final class DatabaseAccount {
    private DatabaseAccount() {}

    /** @param folder has the program's files, and is given to that account */
    public static List<String> command(Path folder, List<String> program) {
        Account account = Account.choose();
        try {
            account.takeOver(folder);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return account.command(program);
    }
}
