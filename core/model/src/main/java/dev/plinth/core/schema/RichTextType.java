package dev.plinth.core.schema;

import java.util.Map;
import java.util.regex.Pattern;

/** {@code richtext}: HTML. It is text in every way, except that search leaves out its markup. */
final class RichTextType extends TextType {
    private static final Pattern TAG = Pattern.compile("<[a-zA-Z/!][^<>]*+>|&nbsp;");
    private static final Map<String, String> ENTITIES =
            Map.of("&lt;", "<", "&gt;", ">", "&quot;", "\"", "&#39;", "'", "&amp;", "&");
    private static final Pattern ENTITY = Pattern.compile(String.join("|", ENTITIES.keySet()));

    RichTextType() {
        super(/* sized= */ false, /* canBeGenerated= */ false);
    }

    @Override
    public String searchableText(String value) {
        return ENTITY.matcher(TAG.matcher(value).replaceAll(" "))
                .replaceAll(entity -> ENTITIES.getOrDefault(entity.group(), ""));
    }
}
