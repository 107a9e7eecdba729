package dev.plinth.testkit.database;

import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import dev.plinth.testkit.Scratch;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;

/**
 * Finds a database server that Maven cannot bring. The first of these is used: the program that a property such as
 * {@code plinth.mongod} names, a container if Docker runs, and the program on the PATH. A named program that does not
 * start fails the tests.
 *
 * @param condaPackage the package of conda-forge that has the program
 */
record ServerSource(String program, String condaPackage) {
    /** Why there is no server and how to get one, or empty if there is one. */
    Optional<String> whyMissing() {
        if (named().isPresent() || onPath().isPresent() || dockerRuns()) {
            return Optional.empty();
        }
        return Optional.of(("Docker does not run, and %1$s is not on the PATH. Start Docker, or install %1$s"
                        + " (micromamba create -p DIR -c conda-forge %2$s) and add -Dplinth.%1$s=DIR/bin/%1$s.")
                .formatted(program, condaPackage));
    }

    /** Gives the server's {@code host:port}, or skips the test if there is no server. */
    String start(Function<String, String> startProgram, Supplier<GenericContainer<?>> container) {
        whyMissing().ifPresent(Assumptions::abort);
        return named().or(() -> dockerRuns() ? Optional.empty() : onPath())
                .map(startProgram)
                .orElseGet(() -> startContainer(container.get()));
    }

    private Optional<String> named() {
        return Optional.ofNullable(System.getProperty("plinth." + program));
    }

    private Optional<String> onPath() {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst();
    }

    private static boolean dockerRuns() {
        return DockerClientFactory.instance().isDockerAvailable();
    }

    /** The server has no password, and Docker would publish its port on every interface. A remote engine has to. */
    private static String startContainer(GenericContainer<?> container) {
        if (container.getHost().equals("localhost")) {
            container.withCreateContainerCmdModifier(command -> command.getHostConfig()
                    .withPortBindings(Stream.of(command.getExposedPorts())
                            .map(port -> new PortBinding(Ports.Binding.bindIp("127.0.0.1"), port))
                            .toList()));
        }
        Scratch.closeAtExit(container).start();
        return container.getHost().replace("localhost", "127.0.0.1") + ":" + container.getFirstMappedPort();
    }
}
