package dev.plinth.cli.types;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Database;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypeScriptFileTest {
    private static final String KEY =
            "{'name':'id','type':'int','isPrimary':true,'isGenerated':true,'isPublished':true}";

    @Test
    void writesTheTypesOfTablesAndOfBothSidesOfARelation() {
        String source = source(BigNumberMode.EXACT, """
                [{'id':2,'name':'book','description':'Ends */ early','columns':[KEY,
                   {'name':'two words','type':'text','isPublished':true,'isUpdatable':true},
                   {'name':'pages','type':'int','isNullable':true,'isUpdatable':true,'description':'Hidden'}],
                  'relations':[{'propertyName':'author','type':'many-to-one','targetTable':'author','inversePropertyName':'books'}]},
                 {'id':1,'name':'author','columns':[KEY]}]""");

        assertThat(source).isEqualTo("""
                // Written by `plinth types`. Run it again when the schema changes.
                import type { ExactNumber } from "plinth-sdk";

                export interface AuthorRecord {
                  id: number;
                  expand?: {
                    books?: BookRecord[];
                  };
                }

                export interface AuthorCreate {
                  id?: number;
                  books?: (number | Partial<BookCreate>)[];
                }

                export interface AuthorUpdate {
                  books?: (number | Partial<BookCreate>)[];
                }

                /** Ends *\\/ early */
                export interface BookRecord {
                  id: number;
                  "two words": string;
                  /** Hidden */
                  pages?: number | null;
                  author: number | null;
                  expand?: {
                    author?: AuthorRecord | null;
                  };
                }

                export interface BookCreate {
                  id?: number;
                  "two words": string;
                  /** Hidden */
                  pages?: number | null;
                  author?: number | Partial<AuthorCreate> | null;
                }

                export interface BookUpdate {
                  "two words"?: string;
                  /** Hidden */
                  pages?: number | null;
                  author?: number | Partial<AuthorCreate> | null;
                  "pages+"?: number;
                }

                export interface Tables {
                  author: { record: AuthorRecord; create: AuthorCreate; update: AuthorUpdate };
                  book: { record: BookRecord; create: BookCreate; update: BookUpdate };
                }
                """);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            EXACT  ; int          ; null      ; number               ; number
            STRING ; int          ; null      ; number               ; number
            EXACT  ; bigint       ; null      ; number | ExactNumber ; number | bigint | string | ExactNumber
            STRING ; decimal      ; null      ; string               ; number | bigint | string | ExactNumber
            EXACT  ; date         ; null      ; string               ; string
            EXACT  ; datetime     ; null      ; string               ; string | Date
            EXACT  ; enum         ; ['a','b'] ; "a" | "b"            ; "a" | "b"
            EXACT  ; array-select ; ['a','b'] ; ("a" | "b")[]        ; ("a" | "b")[]
            EXACT  ; vector       ; {'m':16}  ; number[]             ; readonly number[] | Float32Array
            EXACT  ; from-a-newer-server ; null ; unknown            ; unknown
            """)
    void aColumnHasATypeToReadAndOneToWrite(
            BigNumberMode mode, String type, String options, String read, String written) {
        JsonNode column = json("{'type':'%s','options':%s}".formatted(type, options));

        assertThat(mode.read(column)).isEqualTo(read);
        assertThat(mode.written(column)).isEqualTo(written);
    }

    @Test
    void tablesWhoseNamesLookAlikeOrAreNoIdentifiersGetDistinctOnes() {
        String source = source(BigNumberMode.EXACT, """
                [{'id':1,'name':'line item','columns':[KEY]},{'id':2,'name':'line_item','columns':[KEY]},
                 {'id':3,'name':'2024','columns':[KEY]}]""");

        assertThat(source)
                .contains(
                        "\"line item\": { record: LineItemRecord;",
                        "line_item: { record: LineItem2Record;",
                        "\"2024\": { record: Table2024Record;");
    }

    private static String source(BigNumberMode mode, String tables) {
        return new TypeScriptFile(new ServerSchema(Database.DEFAULT, _ -> json(tables.replace("KEY", KEY))), mode)
                .source();
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }
}
