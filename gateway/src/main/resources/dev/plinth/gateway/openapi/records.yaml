parameters:
  page: {name: page, in: query, schema: {type: integer, minimum: 1, default: 1}}
  perPage: {name: perPage, in: query, schema: {type: integer, minimum: 1, default: 30}}
  limit: {name: limit, in: query, description: 0 for all., schema: {type: integer, minimum: 0, default: 10}}
  filter:
    name: filter
    in: query
    description: 'Text, as `views >= 100 AND title ~ ''post''`, or JSON, as `{"views":{"_gte":100}}`.'
    schema: {type: string}
  sort: {name: sort, in: query, description: "Such as `-views,author.name`.", schema: {type: string}}
  fields: {name: fields, in: query, description: "Such as `id,title,author.name`.", schema: {type: string}}
  expand: {name: expand, in: query, description: "Such as `author,tracks.genre`.", schema: {type: string}}
  deep:
    name: deep
    in: query
    description: 'Options for each relation, as `{"tracks":{"sort":"-id","limit":5}}`. Limits count for each parent.'
    schema: {type: string}
  search: {name: search, in: query, description: Words to find in the text columns., schema: {type: string}}
  cursor: {name: cursor, in: query, description: The `nextCursor` of the page before., schema: {type: string}}
  skipTotal: {name: skipTotal, in: query, description: "Saves the count; totals are -1.", schema: {type: boolean}}
  meta: {name: meta, in: query, description: "`totalCount`, `filterCount` or `*`.", schema: {type: string}}
  relation:
    name: relation
    in: query
    description: Needed when the table has more than one relation to itself.
    schema: {type: string}
  depth: {name: depth, in: query, description: The most levels to follow., schema: {type: integer, minimum: 1}}
  prefer:
    name: Prefer
    in: header
    description: Sends `bigint` and `decimal` values as strings.
    schema: {type: string, enum: [big-numbers=string]}
  ifMatch:
    name: If-Match
    in: header
    description: The record's `ETag`; the answer is 412 if it has changed since.
    schema: {type: string}
  idempotencyKey:
    name: Idempotency-Key
    in: header
    description: A repeat of the request gets the first answer, and writes nothing.
    schema: {type: string, maxLength: 255}

schemas:
  Paging:
    type: object
    required: [page, perPage, totalItems, totalPages, items, nextCursor]
    properties:
      page: {type: integer}
      perPage: {type: integer}
      totalItems: {type: integer}
      totalPages: {type: integer}
      items: {type: array}
      nextCursor: {type: [string, "null"]}
  Envelope:
    type: object
    required: [statusCode, data]
    properties:
      statusCode: {type: integer}
      data: {type: array}
      meta:
        type: object
        properties:
          totalCount: {type: integer}
          filterCount: {type: integer}
          nextCursor: {type: [string, "null"]}

responses:
  Relatives:
    description: The records, level by level.
    content:
      application/json:
        schema: {type: object, properties: {items: {type: array, items: {type: object}}}}

operations:
  GET /api/collections/:table/records:
    x-for-each-table: LIST
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/sort"
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/deep"
      - $ref: "#/components/parameters/search"
      - $ref: "#/components/parameters/cursor"
      - $ref: "#/components/parameters/skipTotal"
      - $ref: "#/components/parameters/prefer"
    responses:
      "200":
        description: A page of records.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Paging"
              properties: {items: {type: array, items: {$ref: "#/components/schemas/$table.record"}}}
  GET /api/collections/:table/records/:id:
    x-for-each-table: VIEW
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/deep"
      - $ref: "#/components/parameters/prefer"
    responses:
      "200":
        description: The record.
        content: {application/json: {schema: {$ref: "#/components/schemas/$table.record"}}}
  POST /api/collections/:table/records:
    x-for-each-table: CREATE
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/idempotencyKey"
    requestBody:
      required: true
      content: {application/json: {schema: {$ref: "#/components/schemas/$table.create"}}}
    responses:
      "201":
        description: The new record.
        content: {application/json: {schema: {$ref: "#/components/schemas/$table.record"}}}
  PUT /api/collections/:table/records:
    x-for-each-table: CREATE
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/idempotencyKey"
    requestBody:
      required: true
      content: {application/json: {schema: {$ref: "#/components/schemas/$table.upsert"}}}
    responses:
      "200":
        description: The updated record.
        content: {application/json: {schema: {$ref: "#/components/schemas/$table.record"}}}
      "201":
        description: The new record.
        content: {application/json: {schema: {$ref: "#/components/schemas/$table.record"}}}
  PATCH /api/collections/:table/records/:id:
    x-for-each-table: UPDATE
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/ifMatch"
      - $ref: "#/components/parameters/idempotencyKey"
    requestBody:
      required: true
      content: {application/json: {schema: {$ref: "#/components/schemas/$table.update"}}}
    responses:
      "200":
        description: The updated record.
        content: {application/json: {schema: {$ref: "#/components/schemas/$table.record"}}}
  DELETE /api/collections/:table/records/:id:
    x-for-each-table: DELETE
    parameters:
      - $ref: "#/components/parameters/ifMatch"
    responses:
      "204": {description: Deleted.}
  GET /api/collections/:table/aggregate:
    x-for-each-table: LIST
    parameters:
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/search"
      - $ref: "#/components/parameters/sort"
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/prefer"
      - {name: perPage, in: query, description: All groups by default., schema: {type: integer, minimum: 1}}
      - {name: groupBy, in: query, description: "Such as `author.name,month(createdAt)`.", schema: {type: string}}
      - name: aggregate
        in: query
        description: "`count()`, and `sum`, `avg`, `min`, `max` or `countDistinct` of a field."
        schema: {type: string, default: count()}
    responses:
      "200":
        description: One item for each group, keyed as `groupBy` and `aggregate` are spelled.
        content:
          application/json:
            schema: {type: object, properties: {items: {type: array, items: {type: object}}}}
  GET /api/:table:
    x-for-each-table: LIST
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/limit"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/sort"
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/deep"
      - $ref: "#/components/parameters/search"
      - $ref: "#/components/parameters/cursor"
      - $ref: "#/components/parameters/meta"
      - $ref: "#/components/parameters/prefer"
    responses:
      "200":
        description: A page of records.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Envelope"
              properties: {data: {type: array, items: {$ref: "#/components/schemas/$table.nested"}}}
  GET /api/:table/:id:
    x-for-each-table: VIEW
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/deep"
      - $ref: "#/components/parameters/prefer"
    responses:
      "200":
        description: The record.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Envelope"
              properties: {data: {type: array, items: {$ref: "#/components/schemas/$table.nested"}}}
  POST /api/:table:
    x-for-each-table: CREATE
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/idempotencyKey"
    requestBody:
      required: true
      content: {application/json: {schema: {$ref: "#/components/schemas/$table.create"}}}
    responses:
      "200":
        description: The new record.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Envelope"
              properties: {data: {type: array, items: {$ref: "#/components/schemas/$table.nested"}}}
  PUT /api/:table:
    x-for-each-table: CREATE
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/idempotencyKey"
    requestBody:
      required: true
      content: {application/json: {schema: {$ref: "#/components/schemas/$table.upsert"}}}
    responses:
      "200":
        description: The record.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Envelope"
              properties: {data: {type: array, items: {$ref: "#/components/schemas/$table.nested"}}}
  PATCH /api/:table/:id:
    x-for-each-table: UPDATE
    parameters:
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/ifMatch"
      - $ref: "#/components/parameters/idempotencyKey"
    requestBody:
      required: true
      content: {application/json: {schema: {$ref: "#/components/schemas/$table.update"}}}
    responses:
      "200":
        description: The updated record.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Envelope"
              properties: {data: {type: array, items: {$ref: "#/components/schemas/$table.nested"}}}
  DELETE /api/:table/:id:
    x-for-each-table: DELETE
    parameters:
      - $ref: "#/components/parameters/ifMatch"
    responses:
      "200":
        description: The key of the deleted record.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Envelope"
              properties: {data: {type: array, items: {$ref: "#/components/schemas/$table.nested"}}}
  POST /api/batch:
    parameters:
      - $ref: "#/components/parameters/idempotencyKey"
      - $ref: "#/components/parameters/prefer"
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [requests]
            properties:
              requests:
                type: array
                items:
                  type: object
                  required: [method, url]
                  properties:
                    method: {type: string, enum: [POST, PUT, PATCH, DELETE]}
                    url: {type: string, examples: [/api/collections/posts/records]}
                    headers: {type: object, description: Only `If-Match` is read.}
                    body: {type: object}
    responses:
      "200":
        description: One answer for each request. If any fails, none is kept.
        content:
          application/json:
            schema:
              type: array
              items: {type: object, properties: {status: {type: integer}, body: {type: [object, "null"]}}}
  GET /api/collections/:table/records/:id/ancestors:
    parameters:
      - $ref: "#/components/parameters/relation"
      - $ref: "#/components/parameters/depth"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/prefer"
    responses: {"200": {$ref: "#/components/responses/Relatives"}}
  GET /api/collections/:table/records/:id/descendants:
    parameters:
      - $ref: "#/components/parameters/relation"
      - $ref: "#/components/parameters/depth"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/expand"
      - $ref: "#/components/parameters/prefer"
    responses: {"200": {$ref: "#/components/responses/Relatives"}}
  GET /api/collections/:table/records/views/:slug:
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - $ref: "#/components/parameters/filter"
      - $ref: "#/components/parameters/sort"
      - $ref: "#/components/parameters/fields"
      - $ref: "#/components/parameters/skipTotal"
      - $ref: "#/components/parameters/prefer"
    responses:
      "200":
        description: A page of the view.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Paging"
