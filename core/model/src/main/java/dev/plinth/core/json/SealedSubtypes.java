package dev.plinth.core.json;

import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import java.util.List;
import java.util.stream.Stream;

/** Lets Jackson find the records of a sealed interface by itself, so that no list of them can fall behind. */
final class SealedSubtypes extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1L;

    @Override
    public List<NamedType> findSubtypes(Annotated annotated) {
        Class<?> type = annotated.getRawType();
        return type != null && type.isSealed()
                ? Stream.of(type.getPermittedSubclasses()).map(NamedType::new).toList()
                : super.findSubtypes(annotated);
    }
}
