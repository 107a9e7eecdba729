package dev.plinth.functions.hook;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.contract.scripts.HookContract;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.json.Json;
import dev.plinth.functions.script.Invocation;
import dev.plinth.functions.script.Script;
import java.time.Duration;

/** Turns a hook and the record that it is for into a run. */
final class HookScripts {
    private HookScripts() {}

    static Script script(HookDefinition hook) {
        return new Script(
                "hook:" + hook.id(), "hook \"" + hook.name() + "\"", hook.code(), Duration.ofMillis(hook.timeoutMs()));
    }

    static Invocation invocation(Script script, HookContract.Subject subject) {
        ObjectNode values = Json.object();
        values.set("record", subject.record());
        values.set("previous", subject.previous());
        return Invocation.of(script, subject.scope(), values);
    }
}
