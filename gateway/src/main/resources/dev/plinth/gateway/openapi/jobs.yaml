parameters:
  jobStatus:
    name: status
    in: query
    schema: {type: string, enum: [pending, running, waiting, success, failed, cancelled]}

schemas:
  Receiver:
    type: object
    properties:
      url: {type: string}
      method: {type: string, default: POST}
      headers: {type: [object, string], additionalProperties: {type: string}}
      body: {description: "A string is sent as it is, and anything else as JSON."}
      retryLimit: {type: integer, minimum: 1, maximum: 100, default: 5}
      jwtEnabled: {type: boolean, default: false}
      secret: {type: string, description: Signs each request. Generated when left out.}

requestBodies:
  Webhook:
    content:
      application/json:
        schema:
          allOf:
            - $ref: "#/components/schemas/Receiver"
            - properties:
                name: {type: string}
                active: {type: boolean, default: true}
  CronJob:
    content:
      application/json:
        schema:
          allOf:
            - $ref: "#/components/schemas/Receiver"
            - properties:
                name: {type: string}
                schedule: {type: string, description: "Five fields, or six with seconds first."}
                timezone: {type: string, default: UTC}
                type: {type: string, enum: [sql, http, script]}
                once: {type: boolean, default: false}
                active: {type: boolean, default: true}
                database: {type: string}
                sql: {type: string}
                code: {type: string}
  Workflow:
    content:
      application/json:
        schema:
          type: object
          properties:
            name: {type: string}
            code: {type: string}
            timeoutMs: {type: integer, default: 30000}

operations:
  GET /api/webhooks/logs:
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - $ref: "#/components/parameters/jobStatus"
      - {name: collection, in: query, schema: {type: string}}
      - {name: recordId, in: query, schema: {type: string}}
      - {name: webhook, in: query, schema: {type: string}}
  POST /api/webhooks:
    requestBody: {$ref: "#/components/requestBodies/Webhook"}
    responses: {"201": {description: "The webhook, with its secret."}}
  PUT /api/webhooks/:target:
    requestBody: {$ref: "#/components/requestBodies/Webhook"}
  PATCH /api/webhooks/:target:
    requestBody: {$ref: "#/components/requestBodies/Webhook"}
  POST /api/cron:
    requestBody: {$ref: "#/components/requestBodies/CronJob"}
    responses: {"201": {description: The job.}}
  PATCH /api/cron/:target:
    requestBody: {$ref: "#/components/requestBodies/CronJob"}
  GET /api/cron/:target/runs:
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - $ref: "#/components/parameters/jobStatus"
  POST /api/workflows:
    requestBody: {$ref: "#/components/requestBodies/Workflow"}
    responses: {"201": {description: The workflow.}}
  PATCH /api/workflows/:target:
    requestBody: {$ref: "#/components/requestBodies/Workflow"}
  GET /api/workflows/:target/runs:
    parameters:
      - $ref: "#/components/parameters/page"
      - $ref: "#/components/parameters/perPage"
      - $ref: "#/components/parameters/jobStatus"
  POST /api/workflows/:target/runs:
    requestBody:
      content:
        application/json:
          schema: {type: object, properties: {id: {type: string}, input: {}}}
    responses: {"201": {description: The run.}}
  POST /api/workflows/runs/:target/signal:
    requestBody:
      content:
        application/json:
          schema: {type: object, required: [name], properties: {name: {type: string}, payload: {}}}
