package dev.plinth.functions.mail;

import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.functions.script.Script;
import java.time.Duration;

/** A mail as it is stored, with the script in whose log its failures belong. */
public record QueuedMail(int format, String scriptId, String scriptName, MailContract.Mail mail) {
    private static final int FORMAT = 1;

    public static QueuedMail of(Script sender, MailContract.Mail mail) {
        return new QueuedMail(FORMAT, sender.id(), sender.name(), mail);
    }

    /** Only to name it. The script itself may be gone by now. */
    Script sender() {
        return new Script(scriptId, scriptName, "", Duration.ZERO);
    }
}
