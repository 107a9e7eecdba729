package dev.plinth.launcher;

import dev.plinth.launcher.cli.PlinthCommand;
import dev.plinth.launcher.client.Terminal;

/** The entry point of the {@code plinth} command. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        System.exit(PlinthCommand.run(Terminal.ofThisProcess(), arguments));
    }
}
