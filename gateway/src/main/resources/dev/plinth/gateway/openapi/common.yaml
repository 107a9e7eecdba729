# Each file adds to the same sections. An entry of `operations` is keyed as its route is mounted.
document:
  head:
    openapi: 3.1.0
    info:
      title: Plinth
      version: "1"
      description: >-
        This document lists only the routes, tables and fields that are open to its reader.
        Sign in at `/api/auth/login` and authorize with the access token to see yours.
      license: {name: Apache-2.0, identifier: Apache-2.0}
    servers: [{url: /}]

securitySchemes:
  token: {type: http, scheme: bearer, description: An access token or an API token.}

schemas:
  Error:
    type: object
    required: [status, code, message, details, requestId]
    properties:
      status: {type: integer}
      code: {type: string, examples: [UNKNOWN_FIELD]}
      message: {type: string, description: "Names the field, position or limit, and what to do."}
      details: {type: object}
      requestId: {type: string}

requestBodies:
  AnyObject:
    content: {application/json: {schema: {type: object}}}

responses:
  Done:
    description: Done.
  Refused:
    description: Refused; nothing was changed.
    content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  Unavailable:
    description: A part is down, or a queue is full. Try again after `Retry-After` seconds.
    content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  Status:
    description: All is well.
    content: {application/json: {schema: {type: object, properties: {status: {type: string}}}}}
  GraphQlResult:
    description: The result, the errors, or both.
    content:
      application/json:
        schema:
          type: object
          properties:
            data: {type: object}
            errors:
              type: array
              items:
                type: object
                required: [message]
                properties:
                  message: {type: string}
                  path: {type: array, items: {type: string}}
                  extensions: {type: object}

operations:
  GET /health:
    responses: {"200": {$ref: "#/components/responses/Status"}}
  GET /metrics:
    responses:
      "200":
        description: The answering process's figures, in Prometheus's text format.
        content: {text/plain: {schema: {type: string}}}
  GET /ready:
    responses:
      "200":
        description: The node can serve.
        content:
          application/json:
            schema:
              type: object
              properties:
                status: {type: string}
                stalled:
                  type: array
                  items: {type: string}
                  description: Background loops that have stalled, but that the node can serve without. Absent when there is none.
  GET /api/admin/nodes:
    responses:
      "200":
        description: The nodes that the answering gateway hears from, and itself.
        content:
          application/json:
            schema:
              type: object
              properties:
                items:
                  type: array
                  items:
                    type: object
                    properties:
                      name: {type: string}
                      address: {type: string}
                      services: {type: array, items: {type: string}}
                      version: {type: string}
                      startedAt: {type: string, format: date-time}
  POST /graphql:
    requestBody:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [query]
            properties:
              query: {type: string}
              operationName: {type: [string, "null"]}
              variables: {type: [object, "null"]}
          example: {query: "{ __typename }"}
    responses:
      "200": {$ref: "#/components/responses/GraphQlResult"}
      4XX: {$ref: "#/components/responses/GraphQlResult"}
  GET /graphql:
    parameters:
      - {name: query, in: query, description: "Without it, the answer is GraphiQL.", schema: {type: string}}
      - {name: operationName, in: query, schema: {type: string}}
      - {name: variables, in: query, description: A JSON object., schema: {type: string}}
    responses:
      "200": {$ref: "#/components/responses/GraphQlResult"}
      4XX: {$ref: "#/components/responses/GraphQlResult"}
  GET /graphql-schema:
    responses:
      "200":
        description: The schema in GraphQL's definition language.
        content: {text/plain: {schema: {type: string}}}
