package dev.plinth.launcher.cli;

import picocli.CommandLine.Command;

@Command(name = "db", description = "Create, list and drop databases.")
final class DatabaseCommand {}
