package dev.plinth.functions.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.MailContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.core.value.SealedJson;
import dev.plinth.core.work.Dispatcher;
import dev.plinth.functions.mail.QueuedMail;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import dev.plinth.functions.script.Script;
import io.vertx.core.Future;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code ctx.mail}: adds a row to the {@link MailQueue}, in the run's transaction if it has one. */
public final class ScriptMail implements ContextPart {
    private static final List<String> KEYS = List.of("to", "subject", "text", "html");
    private static final int MOST_BYTES = 1 << 20;

    private final Bus bus;
    private final FieldCipher cipher;

    public ScriptMail(Bus bus, FieldCipher cipher) {
        this.bus = bus;
        this.cipher = cipher;
    }

    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        run.host().leavingProcess();
        ObjectNode row = row(run.invocation().script(), call.arguments().path(0));
        run.host().carryOut(DataCall.enqueue(MailContract.TABLE, row));
        return HostAnswer.NOTHING;
    }

    /** Blocks, but needs no database connection. Refuses a mail that could never be sent. */
    public ObjectNode row(Script sender, JsonNode given) {
        if (!(given instanceof ObjectNode object)) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "ctx.mail.send takes an object with to, subject, and text or html.");
        }
        MailContract.Mail mail = read(new Form(object).allowing(KEYS));
        bus.call(MailContract.CHECK, mail).await();
        return Json.object()
                .put(MailContract.SEALED, SealedJson.seal(cipher, QueuedMail.of(sender, mail)))
                .put(
                        Dispatcher.DUE_AT,
                        bus.clock().instant().truncatedTo(ChronoUnit.MILLIS).toString());
    }

    private static MailContract.Mail read(Form form) {
        String text = form.anyText("text").orElse(null);
        String html = form.anyText("html").orElse(null);
        if (text == null && html == null) {
            throw Form.mistake("text", "or \"html\" is required");
        }
        if (bytes(text) + bytes(html) > MOST_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "A mail's text and HTML may have " + MOST_BYTES + " bytes together.");
        }
        return new MailContract.Mail(recipients(form), form.text("subject"), text, html);
    }

    private static List<String> recipients(Form form) {
        String expected = "an email address, or an array of them";
        JsonNode to = form.value("to").orElseThrow(() -> form.missing("to", expected));
        List<JsonNode> addresses = to.isArray() ? to.valueStream().toList() : List.of(to);
        if (!addresses.stream().allMatch(JsonNode::isTextual)) {
            throw form.invalid("to", expected);
        }
        return addresses.stream()
                .map(address -> address.asText().strip())
                .distinct()
                .toList();
    }

    private static int bytes(@Nullable String text) {
        return text == null ? 0 : text.getBytes(UTF_8).length;
    }
}
