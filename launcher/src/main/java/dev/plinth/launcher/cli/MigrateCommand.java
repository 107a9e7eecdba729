package dev.plinth.launcher.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "migrate", description = "Apply a migration file.")
final class MigrateCommand {
    @Mixin
    Remote remote;
}
