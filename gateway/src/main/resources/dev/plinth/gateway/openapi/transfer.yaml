operations:
  POST /api/collections/:table/import:
    description: All or nothing. What the parameters do not say about the file is worked out from its content.
    parameters:
      - {name: create, in: query, description: "Makes the table, with inferred types.", schema: {type: boolean}}
      - {name: onConflict, in: query, schema: {type: string, enum: [fail, update]}}
      - {name: ignoreUnknown, in: query, description: Skips columns that the table lacks., schema: {type: boolean}}
      - {name: progress, in: query, description: Sends lines of progress before the result., schema: {type: boolean}}
      - {name: encoding, in: query, schema: {type: string}}
      - {name: delimiter, in: query, schema: {type: string}}
      - {name: headerRow, in: query, schema: {type: integer, minimum: 1}}
      - {name: sheet, in: query, schema: {type: string}}
      - {name: dateOrder, in: query, schema: {type: string, enum: [dmy, mdy, ymd]}}
      - {name: decimal, in: query, schema: {type: string, enum: [point, comma]}}
    requestBody:
      description: CSV, TSV, JSON, JSON Lines or xlsx.
      required: true
      content: {application/octet-stream: {schema: {type: string, format: binary}}}
    responses:
      "200":
        description: Every row was imported.
        content:
          application/json:
            schema:
              type: object
              properties: {imported: {type: integer}, warnings: {type: array, items: {type: string}}}
  GET /api/collections/:table/export:
    x-for-each-table: LIST
    parameters:
      - {name: format, in: query, schema: {type: string, enum: [csv, jsonl, xlsx], default: csv}}
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/sort"
      - $ref: "#/components/parameters/fields"
    responses:
      "200":
        description: The file, streamed.
        content:
          text/csv: {}
          application/x-ndjson: {}
          application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {}
