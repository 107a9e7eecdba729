package dev.plinth.store.embedded.postgres;

import static dev.plinth.core.settings.SettingRegistry.XDG_CACHE_HOME;

import com.sun.security.auth.module.UnixSystem;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Who runs PostgreSQL, which refuses to run as root. */
public enum PostgresAccount {
    /** Plinth's own user, who is not root. */
    OWN,

    /**
     * Root without its capabilities, in a user namespace where it has no name. The files stay root's, so the data
     * folder may lie under one that only root can enter.
     */
    NAMESPACE,

    /** The user {@code nobody}, where there are no user namespaces, as in most containers. */
    NOBODY;

    private static final int NOBODY_ID = 65_534;

    public static PostgresAccount choose() {
        if (new UnixSystem().getUid() != 0) {
            return OWN;
        }
        return Stream.of(NAMESPACE, NOBODY)
                .filter(account -> Programs.succeeds(account.command(List.of("true"))))
                .findFirst()
                .orElseThrow(() -> new StartupException("The embedded PostgreSQL cannot run as root, and neither"
                        + " unshare nor setpriv works here. Run Plinth as another user, or set DATABASE_URL."));
    }

    /** Each wrapper replaces itself with the program, so the process is the program's. */
    public List<String> command(List<String> program) {
        List<String> wrapper = switch (this) {
            case OWN -> List.of();
            case NAMESPACE -> List.of("unshare", "--user");
            case NOBODY -> List.of("setpriv", "--reuid=" + NOBODY_ID, "--regid=" + NOBODY_ID, "--clear-groups");
        };
        return Stream.concat(wrapper.stream(), program.stream()).toList();
    }

    /** A cache folder that this account can read. */
    Path defaultCache(Settings settings) {
        if (this == NOBODY) {
            return Path.of("/var/cache/plinth");
        }

        return settings.get(XDG_CACHE_HOME).resolve("plinth");
    }

    /** Lets this account pass through the data folder, without seeing what else is in it. */
    void admitTo(Path dataFolder) throws IOException {
        if (this != NOBODY) {
            return;
        }
        Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(dataFolder);
        permissions.add(PosixFilePermission.OTHERS_EXECUTE);
        Files.setPosixFilePermissions(dataFolder, permissions);
        if (!Programs.succeeds(command(List.of("test", "-x", dataFolder.toString())))) {
            throw new StartupException("The embedded PostgreSQL runs as the user nobody here, who cannot reach "
                    + dataFolder + ". Choose another DATA_DIR, or run Plinth as a user other than root.");
        }
    }

    /** Makes a folder this account's. The folder itself changes last, so an interrupted change is taken up again. */
    public void takeOver(Path folder) throws IOException {
        int owner = this == NOBODY ? NOBODY_ID : 0;
        if (this == OWN || Files.getAttribute(folder, "unix:uid").equals(owner)) {
            return;
        }
        for (Path path : FileTrees.list(folder)) {
            Files.setAttribute(path, "unix:gid", owner, LinkOption.NOFOLLOW_LINKS);
            Files.setAttribute(path, "unix:uid", owner, LinkOption.NOFOLLOW_LINKS);
        }
    }
}
