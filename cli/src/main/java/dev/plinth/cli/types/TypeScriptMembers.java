package dev.plinth.cli.types;

import com.fasterxml.jackson.databind.node.TextNode;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The body of a TypeScript interface. Of two members with one name, the first stands. */
final class TypeScriptMembers {
    private static final Pattern PLAIN = Pattern.compile("[A-Za-z_$][\\w$]*");

    private final Map<String, String> lines = new LinkedHashMap<>();

    TypeScriptMembers add(String name, boolean optional, String type) {
        return add(name, optional, type, "");
    }

    TypeScriptMembers add(String name, boolean optional, String type, String description) {
        String key =
                PLAIN.matcher(name).matches() ? name : TextNode.valueOf(name).toString();
        lines.putIfAbsent(name, comment(description) + key + (optional ? "?: " : ": ") + type + ";\n");
        return this;
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    /** Empty for no description. */
    static String comment(String description) {
        return description.isBlank()
                ? ""
                : "/** " + description.strip().replace("*/", "*\\/").replaceAll("\\s*\\R\\s*", " ") + " */\n";
    }

    @Override
    public String toString() {
        return "{\n" + String.join("", lines.values()).indent(2) + "}";
    }
}
