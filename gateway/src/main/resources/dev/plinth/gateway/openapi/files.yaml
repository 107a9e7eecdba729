operations:
  POST /api/files:
    requestBody:
      required: true
      content:
        multipart/form-data:
          schema:
            type: object
            required: [file]
            properties:
              file: {type: string, format: binary}
              filename: {type: string}
              folder: {type: string, format: uuid}
              isPublic: {type: boolean, default: false}
    responses:
      "201":
        description: The file's record.
        content: {application/json: {schema: {type: object}}}
  POST /api/files/:id/sign:
    requestBody:
      content:
        application/json:
          schema:
            type: object
            properties: {expiresIn: {type: integer, minimum: 1, default: 3600, description: In seconds.}}
  GET /api/assets/:id:
    parameters:
      - {name: download, in: query, schema: {type: boolean}}
      - {name: width, in: query, schema: {type: integer, minimum: 1, maximum: 8192}}
      - {name: height, in: query, schema: {type: integer, minimum: 1, maximum: 8192}}
      - {name: fit, in: query, schema: {type: string, enum: [cover, contain, fill, inside, outside], default: cover}}
      - {name: format, in: query, schema: {type: string, enum: [jpeg, png, webp]}}
      - {name: quality, in: query, schema: {type: integer, minimum: 1, maximum: 100, default: 80}}
      - {name: rotate, in: query, schema: {type: integer, multipleOf: 90}}
    responses:
      "200":
        description: The bytes, streamed.
        content: {application/octet-stream: {}}
  GET /api/backup:
    responses:
      "200":
        description: The archive, streamed.
        content: {application/zip: {}}
