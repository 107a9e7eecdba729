package dev.plinth.core.contract.transfer;

import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.stream.StreamContract.Offer;

/**
 * Adds a file's rows to a table, all or none.
 *
 * @param file a stream of chunks, which is read only if the caller may import
 * @param create whether to make the table when there is none
 * @param update whether a row whose key exists updates that record
 * @param ignoreUnknown whether to leave out the columns that the table does not have
 */
public record ImportRequest(
        Scope scope,
        String table,
        Offer file,
        FileHints hints,
        boolean create,
        boolean update,
        boolean ignoreUnknown) {}
