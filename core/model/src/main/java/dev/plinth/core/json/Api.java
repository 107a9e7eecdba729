package dev.plinth.core.json;

import static java.lang.annotation.ElementType.FIELD;
import static java.lang.annotation.ElementType.TYPE;
import static java.lang.annotation.RetentionPolicy.RUNTIME;

import java.lang.annotation.Retention;
import java.lang.annotation.Target;

/**
 * Annotations for the records that routes take and give. Request bodies are parsed by them, and the OpenAPI
 * document and the SDK's types are written from them. A component is a required key unless it is {@code @Nullable} or has
 * a {@link Default}. Jackson's {@code @JsonProperty}, {@code @JsonAlias} and {@code @JsonUnwrapped} apply too.
 */
public final class Api {
    private Api() {}

    /** The description that the API's users read. */
    @Retention(RUNTIME)
    @Target({TYPE, FIELD})
    public @interface Doc {
        String value();
    }

    /** The name of the schema and of the SDK's type, where that is not the name of the class. */
    @Retention(RUNTIME)
    @Target(TYPE)
    public @interface Named {
        String value();
    }

    /** The value of a key that is left out: plain text for a string or an enum, and JSON otherwise. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface Default {
        String value();
    }

    /** Sample values, written as for {@link Default}. */
    @Retention(RUNTIME)
    @Target({TYPE, FIELD})
    public @interface Examples {
        String[] value();
    }

    /** The bounds of a number, both inclusive. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface Range {
        double min() default -Double.MAX_VALUE;

        double max() default Double.MAX_VALUE;
    }

    /** A list has from one to this many items. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface MaxItems {
        int value();
    }

    /** The values that a string may have, or the ones of an enum that are allowed here. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface Choices {
        String[] value();

        /** Whether a string may be written in another case. The record gets it as it is written here. */
        boolean anyCase() default false;
    }

    /** The record's strings will be stored. One that no database can hold is refused, and a blank one counts as left out. */
    @Retention(RUNTIME)
    @Target(TYPE)
    public @interface StoredText {}

    /** A name that can stand in a path. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface PathSegment {}

    /** A JSON Schema format, such as {@code email}. It is documented, and left to the service to check. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface TextFormat {
        String value();
    }

    /** A regular expression that a string matches. It is documented, and left to the service to check. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface TextPattern {
        String value();
    }

    /** What a {@code JsonNode}, or each one in a list, may hold. It is documented, and left to its reader to check. */
    @Retention(RUNTIME)
    @Target({TYPE, FIELD})
    public @interface AnyOf {
        Class<?>[] value();
    }

    /** The value may be JSON's null. On its own, {@code @Nullable} only says that the key may be left out. */
    @Retention(RUNTIME)
    @Target({TYPE, FIELD})
    public @interface OrNull {}

    /** The key may be left out, but null is refused. Elsewhere null counts as left out. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface NullRefused {}

    /** How a refusal describes the right value when the key is missing, or has a wrong choice or a wrong item. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface Expected {
        String value();
    }

    /** Keys that the record does not declare are allowed. An {@code ObjectNode} component with this receives them. */
    @Retention(RUNTIME)
    @Target({TYPE, FIELD})
    public @interface OtherKeys {}

    /** The key is read, but not documented. */
    @Retention(RUNTIME)
    @Target(FIELD)
    public @interface Hidden {}
}
