schemas:
  Vector: {type: array, items: {type: number}}
  SearchTerms:
    type: object
    description: Give a vector or text, keywords, or both; with both, the two rankings are fused.
    properties:
      vector: {$ref: "#/components/schemas/Vector"}
      text: {type: string, description: For the column's model to embed.}
      query: {type: string, description: "Keywords, and phrases in double quotes."}
      column: {type: string, description: Needed when there are several vector columns.}
      limit: {type: integer, minimum: 1, default: 10}
      threshold: {type: number, description: "The greatest distance, inclusive."}
      filter: {type: [string, object]}
      fields: {type: [string, array], items: {type: string}}
      expand: {type: [string, array], items: {type: string}}
      exact: {type: boolean, description: "True scans every vector, and false uses the index."}
      targetRecall: {type: number, exclusiveMinimum: 0, maximum: 1}
      ef: {type: integer, minimum: 1, maximum: 10000}
      probes: {type: integer}
      mmr:
        type: object
        properties: {fetchK: {type: integer, maximum: 1000}, lambda: {type: number, minimum: 0, maximum: 1}}
      maxSim:
        type: object
        description: Ranks the best records again, by the many vectors that each has in a column.
        required: [vectors, column]
        properties:
          vectors: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Vector"}}
          column: {type: string}
          fetchK: {type: integer, maximum: 1000, default: 50}
          metric: {type: string, enum: [cosine, ip], default: cosine}
      rrfK: {type: integer, default: 60}
      highlight: {type: boolean}
  SearchResults:
    type: object
    required: [results, count]
    properties:
      count: {type: integer}
      results:
        type: array
        items:
          type: object
          required: [record, distance, score]
          properties:
            collection: {type: string, description: In a search of several tables.}
            record: {type: object}
            distance: {type: [number, "null"], description: Lower for nearer; null when only keywords found it.}
            score: {type: number, description: Higher for better.}
            highlights: {type: object, additionalProperties: {type: string}}
  RecordVector:
    type: object
    required: [recordId, vector]
    properties:
      recordId: {type: [string, integer]}
      vector: {$ref: "#/components/schemas/Vector"}
  Shard:
    type: object
    description: Its figures are those of the copy that has come furthest.
    required: [number, state, nodes]
    properties:
      number: {type: integer}
      state: {type: string, enum: [ready, copying, building, unavailable]}
      size: {type: integer}
      progress: {type: number}
      origin: {type: string, enum: [database, snapshot]}
      problem: {type: string}
      nodes:
        type: array
        items:
          type: object
          required: [name, state, progress]
          properties:
            name: {type: string}
            state: {type: string, enum: [ready, building, leaving, unreachable]}
            progress: {type: number}
            problem: {type: string}
  Index:
    type: object
    required: [state, size, progress, replicas, shards]
    properties:
      column: {type: string, description: Of a vector index.}
      fields: {type: array, items: {type: string}, description: Of the keyword index.}
      state: {type: string, enum: [building, ready]}
      size: {type: integer}
      progress: {type: number}
      method: {type: string, examples: [hnsw]}
      metric: {type: string}
      quantization: {type: string}
      dimensions: {type: integer}
      replicas: {type: integer}
      shards: {type: array, items: {$ref: "#/components/schemas/Shard"}}
      embeddings:
        type: object
        properties:
          model: {type: string}
          pending: {type: integer}
          failed: {type: integer}
          problem: {type: string}
          failures:
            type: array
            items: {type: object, properties: {recordId: {type: string}, reason: {type: string}}}

parameters:
  indexColumn: {name: column, in: query, description: Only this vector column's index., schema: {type: string}}

requestBodies:
  Search:
    required: true
    content:
      application/json:
        schema:
          allOf:
            - $ref: "#/components/schemas/SearchTerms"
            - type: object
              properties:
                like: {type: [string, integer], description: The id of a record whose vector to use.}
                vectors: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Vector"}}
        example: {query: a few words, limit: 5}

responses:
  Found:
    description: The best records first. For `vectors`, a batch of them for each.
    content:
      application/json:
        schema:
          oneOf:
            - $ref: "#/components/schemas/SearchResults"
            - type: object
              required: [batches]
              properties: {batches: {type: array, items: {$ref: "#/components/schemas/SearchResults"}}}
  IndexStatus:
    description: The size, the shards and the method are those of the first index.
    content:
      application/json:
        schema:
          type: object
          required: [state, size, shards, progress, pending, failed, indexes]
          properties:
            state: {type: string, enum: [building, ready]}
            size: {type: integer}
            shards: {type: integer}
            progress: {type: number, minimum: 0, maximum: 1}
            method: {type: string}
            simd: {type: string}
            pending: {type: integer, description: Rows that are still to be embedded.}
            failed: {type: integer, description: Rows whose text the model refused.}
            indexes: {type: array, items: {$ref: "#/components/schemas/Index"}}

operations:
  POST /api/collections/:table/search:
    description: The table's list rule and the filter apply inside the search, so it never comes up short.
    requestBody: {$ref: "#/components/requestBodies/Search"}
    responses: {"200": {$ref: "#/components/responses/Found"}}
  POST /api/collections/:table/embeddings/search:
    requestBody: {$ref: "#/components/requestBodies/Search"}
    responses: {"200": {$ref: "#/components/responses/Found"}}
  POST /api/search:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/SearchTerms"
              - type: object
                required: [collections]
                properties: {collections: {type: array, maxItems: 32, items: {type: string}}}
    responses:
      "200":
        description: Each result names its table, and has a score from 0 to 1.
        content: {application/json: {schema: {$ref: "#/components/schemas/SearchResults"}}}
  POST /api/collections/:table/embeddings:
    description: All or nothing. An admin's first call adds the vector column `embedding`.
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            properties: {column: {type: string}}
            oneOf:
              - $ref: "#/components/schemas/RecordVector"
              - type: object
                required: [items]
                properties: {items: {type: array, items: {$ref: "#/components/schemas/RecordVector"}}}
    responses:
      "200":
        description: Stored.
        content:
          application/json:
            schema:
              type: object
              properties:
                recordId: {type: [string, integer]}
                count: {type: integer, description: Of the items.}
                dimensions: {type: integer}
                status: {type: string, enum: [success]}
  GET /api/collections/:table/index:
    parameters: [{$ref: "#/components/parameters/indexColumn"}]
    responses: {"200": {$ref: "#/components/responses/IndexStatus"}}
  POST /api/collections/:table/index/rebuild:
    description: Answers at once. The old indexes serve until the new ones are complete.
    parameters: [{$ref: "#/components/parameters/indexColumn"}]
    responses: {"200": {$ref: "#/components/responses/IndexStatus"}}
  POST /api/collections/:table/index/prewarm:
    parameters: [{$ref: "#/components/parameters/indexColumn"}]
    responses: {"200": {$ref: "#/components/responses/IndexStatus"}}
  GET /api/collections/:table/index/file:
    description: What `plinth index build` starts from.
    parameters:
      - $ref: "#/components/parameters/indexColumn"
      - {name: shard, in: query, schema: {type: integer, default: 0}}
    responses:
      "200":
        description: An index file that holds the vectors alone.
        content: {application/octet-stream: {}}
  POST /api/collections/:table/index/file:
    description: Answers once the index has caught up with the table, and serves.
    parameters:
      - $ref: "#/components/parameters/indexColumn"
      - {name: shard, in: query, schema: {type: integer, default: 0}}
      - {name: node, in: query, description: Needed when several nodes hold the shard., schema: {type: string}}
    requestBody:
      required: true
      content: {application/octet-stream: {}}
    responses: {"200": {$ref: "#/components/responses/IndexStatus"}}
  POST /api/collections/:table/index/recall:
    requestBody:
      content:
        application/json:
          schema:
            type: object
            properties:
              vectors:
                description: By default, 100 of the table's own.
                type: array
                items: {$ref: "#/components/schemas/Vector"}
              column: {type: string}
              limit: {type: integer, default: 10}
              targetRecall: {type: number}
              ef: {type: integer}
              probes: {type: integer}
    responses:
      "200":
        description: The times are for one query.
        content:
          application/json:
            schema:
              type: object
              properties:
                recall: {type: number}
                annMs: {type: number}
                exactMs: {type: number}
                queries: {type: integer}
  POST /v1/embeddings:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [input]
            properties:
              input: {type: [string, array], items: {type: string}}
              model: {type: string, default: local}
              encoding_format: {type: string, enum: [float, base64]}
    responses:
      "200":
        description: A vector for each text.
        content:
          application/json:
            schema:
              type: object
              properties:
                model: {type: string}
                usage: {type: object}
                data:
                  type: array
                  items:
                    type: object
                    properties:
                      index: {type: integer}
                      embedding: {type: [array, string], items: {type: number}}
