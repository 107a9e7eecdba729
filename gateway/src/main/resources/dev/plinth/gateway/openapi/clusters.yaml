schemas:
  ClusteringRequest:
    type: object
    properties:
      algorithm: {type: string, enum: [kmeans, minibatch, hdbscan], default: kmeans}
      k: {type: integer, minimum: 1, maximum: 1000, description: Required for kmeans and minibatch.}
      iterations: {type: integer, minimum: 1, maximum: 10000, description: 100 by default.}
      restarts: {type: integer, minimum: 1, maximum: 100}
      batchSize: {type: integer, minimum: 1, description: For minibatch; 1024 by default.}
      minClusterSize: {type: integer, minimum: 2, description: For hdbscan; 5 by default.}
      minSamples: {type: integer, minimum: 1, description: For hdbscan; minClusterSize by default.}
      column: {type: string, description: Needed when there are several vector columns.}
      filter: {type: [string, object]}
      sample: {type: integer, minimum: 1, description: The most records to learn from.}
      seed: {type: integer, minimum: 0, default: 0}
      tags:
        description: The text columns to take tags from, or false for none.
        type: [array, object, boolean]
        items: {type: string}
        properties:
          from: {type: array, items: {type: string}}
          language: {type: string}
          count: {type: integer, minimum: 1, maximum: 50, default: 5}
      assignments: {type: boolean, description: True by default when there is no name.}
      name: {type: string, description: "Saves the clustering, which then assigns every record."}
      writeTo: {type: string, description: An int column that is to hold each record's cluster.}
      replace: {type: boolean}
  ClusterAssignment:
    type: object
    required: [cluster]
    properties:
      recordId: {type: [string, integer]}
      cluster: {type: integer, description: -1 for noise.}
      distance: {type: [number, "null"], description: From the cluster's centre.}
  ClusteringSummary:
    type: object
    properties:
      name: {type: string}
      state: {type: string, enum: [assigning, ready]}
      problem: {type: [string, "null"]}
      column: {type: string}
      writeTo: {type: [string, "null"]}
      filter: {type: [string, "null"]}
      createdAt: {type: string, format: date-time}
      algorithm: {type: string}
      metric: {type: string}
      seed: {type: integer}
      rows: {type: integer, description: The records that the sample was drawn from.}
      sampled: {type: integer}
      k: {type: integer}
      inertia: {type: [number, "null"]}
      silhouette: {type: [number, "null"]}
      iterations: {type: [integer, "null"]}
      converged: {type: [boolean, "null"]}
  Clustering:
    $ref: "#/components/schemas/ClusteringSummary"
    properties:
      noise: {type: integer}
      clusters:
        type: array
        items:
          type: object
          properties:
            cluster: {type: integer}
            size: {type: integer}
            tags: {type: array, items: {type: string}}
            examples: {type: array, items: {type: [string, integer]}}
            centre: {$ref: "#/components/schemas/Vector"}
      assignments: {type: array, items: {$ref: "#/components/schemas/ClusterAssignment"}}
  ComparedRecords:
    type: object
    description: The records with these ids, or those that pass the filter, or all.
    properties:
      column: {type: string}
      ids: {type: array, items: {type: [string, integer]}}
      filter: {type: [string, object]}
  DistanceSide:
    $ref: "#/components/schemas/ComparedRecords"
    properties:
      vectors: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Vector"}}
  JoinSide:
    $ref: "#/components/schemas/ComparedRecords"
    properties:
      fields: {type: [string, array], items: {type: string}}
      expand: {type: [string, array], items: {type: string}}

responses:
  Clustering:
    description: The clustering.
    content: {application/json: {schema: {$ref: "#/components/schemas/Clustering"}}}

operations:
  POST /api/collections/:table/clusters:
    requestBody:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ClusteringRequest"}
          example: {k: 8}
    responses:
      "200": {$ref: "#/components/responses/Clustering"}
      "201": {$ref: "#/components/responses/Clustering"}
  GET /api/collections/:table/clusters:
    responses:
      "200":
        description: By name.
        content:
          application/json:
            schema:
              type: object
              properties: {items: {type: array, items: {$ref: "#/components/schemas/ClusteringSummary"}}}
  GET /api/collections/:table/clusters/:name:
    responses: {"200": {$ref: "#/components/responses/Clustering"}}
  DELETE /api/collections/:table/clusters/:name:
    responses: {"204": {description: Deleted. A column that it wrote keeps its values.}}
  GET /api/collections/:table/clusters/:name/members:
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - {name: cluster, in: query, schema: {type: integer, minimum: -1}}
      - {name: recordId, in: query, schema: {type: string}}
    responses:
      "200":
        description: By cluster, and in each the nearest to its centre first.
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Paging"
              properties: {items: {type: array, items: {$ref: "#/components/schemas/ClusterAssignment"}}}
  POST /api/collections/:table/clusters/:name/assign:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            properties:
              vector: {$ref: "#/components/schemas/Vector"}
              vectors: {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Vector"}}
              text: {type: string, description: For the column's model to embed.}
    responses:
      "200":
        description: One for each vector. Nothing is stored.
        content:
          application/json:
            schema:
              type: object
              properties: {assignments: {type: array, items: {$ref: "#/components/schemas/ClusterAssignment"}}}
  POST /api/collections/:table/distances:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/DistanceSide"
            properties:
              metric: {type: string}
              to:
                description: The name of a table, or another side. By default, the first side again.
                oneOf:
                  - type: string
                  - {$ref: "#/components/schemas/DistanceSide", properties: {collection: {type: string}}}
          example: {ids: [1, 2, 3]}
    responses:
      "200":
        description: A row of distances for each of `rows`. Vectors that were sent go by their positions.
        content:
          application/json:
            schema:
              type: object
              properties:
                metric: {type: string}
                rows: {type: array, items: {type: [string, integer]}}
                columns: {type: array, items: {type: [string, integer]}}
                distances: {type: array, items: {type: array, items: {type: number}}}
  POST /api/collections/:table/join:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/JoinSide"
            required: [with]
            properties:
              metric: {type: string}
              threshold: {type: number, description: The greatest distance within a pair.}
              with:
                description: The name of a table, or the other side.
                oneOf:
                  - type: string
                  - {$ref: "#/components/schemas/JoinSide", properties: {collection: {type: string}}}
    responses:
      "200":
        description: The nearest pair first. Each record is in at most one.
        content:
          application/json:
            schema:
              type: object
              properties:
                metric: {type: string}
                count: {type: integer}
                pairs:
                  type: array
                  items:
                    type: object
                    properties: {left: {type: object}, right: {type: object}, distance: {type: number}}
                unmatched:
                  type: object
                  properties:
                    left: {type: array, items: {type: [string, integer]}}
                    right: {type: array, items: {type: [string, integer]}}
