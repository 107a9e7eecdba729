parameters:
  dryRun: {name: dryRun, in: query, description: "Answers with the plan, and changes nothing.", schema: {type: boolean}}
  confirmHash:
    name: x-schema-confirm-hash
    in: header
    description: The `requiredConfirmHash` of the 422 that this request got.
    schema: {type: string}
  confirmToken:
    name: x-schema-confirm-token
    in: header
    description: The `confirmToken` of that 422.
    schema: {type: string}

schemas:
  Rule:
    type: [string, object, "null"]
    description: A filter. Null is for admins only, and the empty string for anyone.
  FieldsByRole:
    type: [object, "null"]
    description: The fields of each role; `*` stands for everyone else.
    additionalProperties: {type: array, items: {type: string}}
  Rules:
    type: object
    properties:
      listRule: {$ref: "#/components/schemas/Rule"}
      viewRule: {$ref: "#/components/schemas/Rule"}
      createRule: {$ref: "#/components/schemas/Rule"}
      updateRule: {$ref: "#/components/schemas/Rule"}
      deleteRule: {$ref: "#/components/schemas/Rule"}
      fieldRules: {$ref: "#/components/schemas/FieldsByRole"}
      fieldEditRules: {$ref: "#/components/schemas/FieldsByRole"}
  ColumnDefinition:
    type: object
    properties:
      name: {type: string}
      type:
        type: string
        enum: [int, bigint, float, decimal, boolean, varchar, text, richtext, code, uuid, date, datetime, timestamp,
          enum, array-select, simple-json, json, file, vector]
      description: {type: [string, "null"]}
      isPrimary: {type: boolean}
      isGenerated: {type: boolean}
      isNullable: {type: boolean}
      isUpdatable: {type: boolean}
      isPublished: {type: boolean}
      isEncrypted: {type: boolean}
      defaultValue: {}
      options: {type: [object, array, "null"]}
      readRule: {type: [string, object, "null"]}
      writeRule: {type: [string, object, "null"]}
  RelationDefinition:
    type: object
    properties:
      propertyName: {type: string}
      type: {type: string, enum: [many-to-one, one-to-many, one-to-one, many-to-many]}
      targetTable: {description: "A name, an id or `{id}`."}
      inversePropertyName: {type: [string, "null"]}
      mappedBy: {type: [string, "null"]}
      isNullable: {type: boolean}
      onDelete: {type: string, enum: [CASCADE, RESTRICT, SET NULL]}
      foreignKeyColumn: {type: string}
  TableDefinition:
    $ref: "#/components/schemas/Rules"
    description: In a PATCH, `columns` and `relations` are whole lists, so one that is left out is dropped.
    properties:
      name: {type: string}
      description: {type: [string, "null"]}
      columns: {type: array, items: {$ref: "#/components/schemas/ColumnDefinition"}}
      relations: {type: array, items: {$ref: "#/components/schemas/RelationDefinition"}}
      uniques: {type: array, items: {type: array, items: {type: string}}}
      indexes: {type: array, items: {type: array, items: {type: string}}}
      isSingleRecord: {type: boolean}
    examples:
      - name: posts
        columns: [{name: id, type: int, isPrimary: true, isGenerated: true}, {name: title, type: varchar}]
  CollectionDefinition:
    $ref: "#/components/schemas/Rules"
    properties:
      name: {type: string}
      fields:
        type: array
        items:
          type: object
          properties:
            name: {type: string}
            type: {type: string, examples: [text, number, bool, email, url, date, select, json, file, relation, vector]}
            required: {type: boolean}
            options: {type: object}
      options: {type: [object, string]}
    examples:
      - {name: posts, fields: [{name: title, type: text, required: true}]}
  DatabaseDefinition:
    type: object
    properties:
      name: {type: string, pattern: "^[A-Za-z0-9_-]+$"}
      description: {type: [string, "null"]}
      roles: {type: [array, "null"], items: {type: string}, description: The roles that may enter; null for all.}

requestBodies:
  Table:
    required: true
    content:
      application/json:
        schema: {$ref: "#/components/schemas/TableDefinition"}
  Collection:
    required: true
    content:
      application/json:
        schema: {$ref: "#/components/schemas/CollectionDefinition"}
  Database:
    required: true
    content:
      application/json:
        schema: {$ref: "#/components/schemas/DatabaseDefinition"}

responses:
  ConfirmRequired:
    description: The change can lose data. Send it again with the hash and the token of `details`.
    content:
      application/json:
        schema: {$ref: "#/components/schemas/Error"}
  Tables:
    description: The tables, with their ids.
    content:
      application/json:
        schema: {type: object, properties: {data: {type: array, items: {$ref: "#/components/schemas/TableDefinition"}}}}
  Collection:
    description: The collection.
    content:
      application/json:
        schema: {$ref: "#/components/schemas/CollectionDefinition"}
  Collections:
    description: Every collection.
    content:
      application/json:
        schema: {type: array, items: {$ref: "#/components/schemas/CollectionDefinition"}}
  Database:
    description: The database.
    content:
      application/json:
        schema: {$ref: "#/components/schemas/DatabaseDefinition"}
  Databases:
    description: Every database.
    content:
      application/json:
        schema: {type: array, items: {$ref: "#/components/schemas/DatabaseDefinition"}}

operations:
  GET /api/table_definition:
    responses: {"200": {$ref: "#/components/responses/Tables"}}
  POST /api/table_definition:
    parameters:
      - $ref: "#/components/parameters/dryRun"
    requestBody: {$ref: "#/components/requestBodies/Table"}
    responses: {"200": {$ref: "#/components/responses/Tables"}}
  GET /api/table_definition/:target:
    responses: {"200": {$ref: "#/components/responses/Tables"}}
  PATCH /api/table_definition/:target:
    parameters:
      - $ref: "#/components/parameters/dryRun"
      - $ref: "#/components/parameters/confirmHash"
      - $ref: "#/components/parameters/confirmToken"
    requestBody: {$ref: "#/components/requestBodies/Table"}
    responses:
      "200": {$ref: "#/components/responses/Tables"}
      "422": {$ref: "#/components/responses/ConfirmRequired"}
  DELETE /api/table_definition/:target:
    parameters:
      - $ref: "#/components/parameters/dryRun"
      - $ref: "#/components/parameters/confirmHash"
      - $ref: "#/components/parameters/confirmToken"
    responses:
      "200": {$ref: "#/components/responses/Tables"}
      "422": {$ref: "#/components/responses/ConfirmRequired"}
  GET /api/collections:
    responses: {"200": {$ref: "#/components/responses/Collections"}}
  POST /api/collections:
    requestBody: {$ref: "#/components/requestBodies/Collection"}
    responses: {"201": {$ref: "#/components/responses/Collection"}}
  GET /api/collections/:target:
    responses: {"200": {$ref: "#/components/responses/Collection"}}
  PATCH /api/collections/:target:
    parameters:
      - $ref: "#/components/parameters/dryRun"
      - $ref: "#/components/parameters/confirmHash"
      - $ref: "#/components/parameters/confirmToken"
    requestBody: {$ref: "#/components/requestBodies/Collection"}
    responses:
      "200": {$ref: "#/components/responses/Collection"}
      "422": {$ref: "#/components/responses/ConfirmRequired"}
  DELETE /api/collections/:target:
    parameters:
      - $ref: "#/components/parameters/confirmHash"
      - $ref: "#/components/parameters/confirmToken"
    responses:
      "204": {$ref: "#/components/responses/Done"}
      "422": {$ref: "#/components/responses/ConfirmRequired"}
  GET /api/databases:
    responses: {"200": {$ref: "#/components/responses/Databases"}}
  POST /api/databases:
    requestBody: {$ref: "#/components/requestBodies/Database"}
    responses: {"201": {$ref: "#/components/responses/Database"}}
  PATCH /api/databases/:target:
    requestBody: {$ref: "#/components/requestBodies/Database"}
    responses: {"200": {$ref: "#/components/responses/Database"}}
  DELETE /api/databases/:target:
    parameters:
      - $ref: "#/components/parameters/confirmHash"
      - $ref: "#/components/parameters/confirmToken"
    responses:
      "204": {$ref: "#/components/responses/Done"}
      "422": {$ref: "#/components/responses/ConfirmRequired"}
  POST /api/schema/adopt:
    requestBody:
      content:
        application/json:
          schema:
            type: object
            properties: {tables: {type: array, items: {type: string}, description: All by default.}}
  DELETE /api/collections/:target/views/:name:
    responses: {"204": {$ref: "#/components/responses/Done"}}
