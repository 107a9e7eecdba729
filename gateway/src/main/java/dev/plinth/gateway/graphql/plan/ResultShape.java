package dev.plinth.gateway.graphql.plan;

import graphql.normalized.ExecutableNormalizedField;
import java.util.List;

/** How a value that the engine rendered becomes the value that an operation selected. */
public sealed interface ResultShape {
    ResultShape AS_IT_IS = new AsItIs();

    record AsItIs() implements ResultShape {}

    record TypeName(String name) implements ResultShape {}

    /** An object, or each object of an array. */
    record Fields(List<Member> members) implements ResultShape {}

    /** @param source the key in the rendered object; where a rule has left it out, the member is null */
    record Member(String key, String source, ResultShape shape) {
        static Member typeName(ExecutableNormalizedField field) {
            return new Member(field.getResultKey(), "", new TypeName(field.getSingleObjectTypeName()));
        }
    }
}
